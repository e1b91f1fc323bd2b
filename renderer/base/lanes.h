/* One value for each ray of a packet, at the width of the instruction set being compiled for.
 *
 * This is the only file with intrinsics. Everything here rounds as IEEE 754 says, with no
 * approximation, so a lane's result does not depend on the width or on its neighbours.
 * Arithmetic uses the ordinary operators, and masks combine with &, | and ~. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#define LANE_COUNT 16
#define ISA avx512
#elif defined(__AVX2__)
#define LANE_COUNT 8
#define ISA avx2
#else
#define LANE_COUNT 4
#define ISA baseline
#endif

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#else
#error "Candela needs x86-64 or arm64"
#endif

/* Vectors are passed in registers only if the call disappears. */
#define INLINE static inline __attribute__((always_inline))
/* For code that is long, or seldom run. */
#define NOINLINE static __attribute__((noinline, unused))

/* Every `if (FAULTY)` vanishes from all builds of the kernel but mistakes/kernel.c. */
#ifndef FAULTY
#define FAULTY 0
#endif

typedef float Lanes __attribute__((vector_size(4 * LANE_COUNT)));
typedef int32_t Ints __attribute__((vector_size(4 * LANE_COUNT)));
typedef uint32_t Words __attribute__((vector_size(4 * LANE_COUNT)));

INLINE Lanes lanes_of(float x)
{
    return x - (Lanes){0};
}

INLINE Ints ints_of(int32_t x)
{
    return x + (Ints){0};
}

/* 0, 1, 2, … */
INLINE Ints lane_numbers(void)
{
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    Ints result;
    memcpy(&result, numbers, sizeof result);
    return result;
}

#if LANE_COUNT == 16

typedef __mmask16 Mask;

#define COMPARE_LANES(a, b, op, predicate) _mm512_cmp_ps_mask(a, b, predicate)
#define COMPARE_INTS(a, b, op, predicate) \
    _mm512_cmp_epi32_mask((__m512i)(a), (__m512i)(b), predicate)
#define X86(name) _mm512_##name
typedef __m512i Register;

INLINE unsigned mask_bits(Mask mask)
{
    return mask;
}

INLINE Mask mask_of(bool all)
{
    return all ? 0xFFFF : 0;
}

INLINE Lanes lanes_select(Mask mask, Lanes yes, Lanes no)
{
    return _mm512_mask_blend_ps(mask, no, yes);
}

#else

typedef Ints Mask;

#define COMPARE_LANES(a, b, op, predicate) ((a)op(b))
#define COMPARE_INTS(a, b, op, predicate) ((a)op(b))
#if LANE_COUNT == 8
#define X86(name) _mm256_##name
typedef __m256i Register;
#elif defined(__x86_64__)
#define X86(name) _mm_##name
#endif

INLINE unsigned mask_bits(Mask mask)
{
#ifdef X86
    return (unsigned)X86(movemask_ps)((Lanes)mask);
#else
    return (unsigned)vaddvq_s32(mask & (Ints){1, 2, 4, 8});
#endif
}

INLINE Mask mask_of(bool all)
{
    return ints_of(-(int32_t)all);
}

INLINE Lanes lanes_select(Mask mask, Lanes yes, Lanes no)
{
#if LANE_COUNT == 8
    return _mm256_blendv_ps(no, yes, (Lanes)mask);
#else
    return (Lanes)((mask & (Ints)yes) | (~mask & (Ints)no));
#endif
}

#endif

/* Comparisons are false where either side is NaN. */
INLINE Mask lanes_less(Lanes a, Lanes b)
{
    return COMPARE_LANES(a, b, <, _CMP_LT_OQ);
}

INLINE Mask lanes_at_most(Lanes a, Lanes b)
{
    return COMPARE_LANES(a, b, <=, _CMP_LE_OQ);
}

INLINE Mask lanes_equal(Lanes a, Lanes b)
{
    return COMPARE_LANES(a, b, ==, _CMP_EQ_OQ);
}

INLINE Mask lanes_positive(Lanes a)
{
    return lanes_less(lanes_of(0), a);
}

INLINE Mask lanes_negative(Lanes a)
{
    return lanes_less(a, lanes_of(0));
}

INLINE Mask ints_less(Ints a, Ints b)
{
    return COMPARE_INTS(a, b, <, _MM_CMPINT_LT);
}

INLINE Mask ints_are(Ints a, int32_t value)
{
    return COMPARE_INTS(a, ints_of(value), ==, _MM_CMPINT_EQ);
}

INLINE bool mask_any(Mask mask)
{
    return mask_bits(mask) != 0;
}

/* Of the low sixteen bits. Baseline x86-64 has no instruction for it. */
INLINE unsigned bits_count(unsigned bits)
{
#if LANE_COUNT == 4
    bits -= bits >> 1 & 0x5555;
    bits = (bits & 0x3333) + (bits >> 2 & 0x3333);
    return ((bits + (bits >> 4)) & 0x0F0F) * 0x0101 >> 8 & 31;
#else
    return (unsigned)__builtin_popcount(bits);
#endif
}

INLINE int mask_count(Mask mask)
{
    return (int)bits_count(mask_bits(mask));
}

/* The lowest lane that is set; there must be one. */
INLINE int mask_first(Mask mask)
{
    return __builtin_ctz(mask_bits(mask));
}

INLINE Mask mask_of_first(int count)
{
    return ints_less(lane_numbers(), ints_of(count));
}

INLINE Mask mask_of_bits(unsigned bits)
{
#if LANE_COUNT == 16
    return (Mask)bits;
#else
    return (ints_of((int32_t)bits) & (ints_of(1) << lane_numbers())) != 0;
#endif
}

INLINE Mask mask_select(Mask mask, Mask yes, Mask no)
{
    return (mask & yes) | (~mask & no);
}

#define FOR_EACH_LANE(lane, mask)                                              \
    for (unsigned lane##_left = mask_bits(mask), (lane);                       \
         lane##_left && ((lane) = (unsigned)__builtin_ctz(lane##_left), true); \
         lane##_left &= lane##_left - 1)

INLINE Ints ints_select(Mask mask, Ints yes, Ints no)
{
    return (Ints)lanes_select(mask, (Lanes)yes, (Lanes)no);
}

/* `a` inside the mask, 0 outside. */
INLINE Lanes lanes_mask(Mask mask, Lanes a)
{
#if LANE_COUNT == 16
    return _mm512_maskz_mov_ps(mask, a);
#else
    return (Lanes)(mask & (Ints)a);
#endif
}

/* Both give `b` where either is NaN. */
INLINE Lanes lanes_min(Lanes a, Lanes b)
{
#ifdef X86
    return X86(min_ps)(a, b);
#else
    return lanes_select(a < b, a, b);
#endif
}

INLINE Lanes lanes_max(Lanes a, Lanes b)
{
#ifdef X86
    return X86(max_ps)(a, b);
#else
    return lanes_select(a > b, a, b);
#endif
}

/* Quicker, by comparing bits; between two negative numbers they may pick either. */
INLINE Lanes lanes_quick_min(Lanes a, Lanes b)
{
#if LANE_COUNT > 4
    return (Lanes)X86(min_epi32)((Register)a, (Register)b);
#else
    return lanes_min(a, b);
#endif
}

INLINE Lanes lanes_quick_max(Lanes a, Lanes b)
{
#if LANE_COUNT > 4
    return (Lanes)X86(max_epi32)((Register)a, (Register)b);
#else
    return lanes_max(a, b);
#endif
}

INLINE Lanes lanes_sqrt(Lanes a)
{
#ifdef X86
    return X86(sqrt_ps)(a);
#else
    return vsqrtq_f32(a);
#endif
}

INLINE Lanes lanes_abs(Lanes a)
{
    return (Lanes)((Ints)a & INT32_MAX);
}

/* `a`, which must not be negative, with the sign of `sign`. */
INLINE Lanes lanes_with_sign(Lanes a, Lanes sign)
{
    return (Lanes)((Ints)a | ((Ints)sign & INT32_MIN));
}

/* a·b + c. The one exception to exactness: some processors round it once and some twice, so it may
 * only steer a search. */
INLINE Lanes lanes_rough_step(Lanes a, Lanes b, Lanes c)
{
#if LANE_COUNT > 4
    return X86(fmadd_ps)(a, b, c);
#elif defined(X86)
    return a * b + c;
#else
    return vfmaq_f32(c, a, b);
#endif
}

/* `a`, with `bits` set inside the mask. */
INLINE Ints ints_mark(Ints a, Mask mask, int32_t bits)
{
#if LANE_COUNT == 16
    return ints_select(mask, a | bits, a);
#else
    return a | (mask & bits);
#endif
}

/* The smaller of two numbers that are not negative inside the mask; `a` outside it. */
INLINE Lanes lanes_lower(Lanes a, Mask mask, Lanes b)
{
#if LANE_COUNT == 4 && defined(X86)
    return lanes_min((Lanes)((Ints)b | ~mask), a);
#else
    return lanes_select(mask, lanes_quick_min(a, b), a);
#endif
}

/* Rounds towards 0; the values must fit. */
INLINE Ints ints_from_lanes(Lanes a)
{
    return __builtin_convertvector(a, Ints);
}

INLINE Lanes lanes_from_ints(Ints a)
{
    return __builtin_convertvector(a, Lanes);
}

INLINE Lanes lanes_floor(Lanes a)
{
#if LANE_COUNT > 4
    return X86(floor_ps)(a);
#else
    Mask small = lanes_less(lanes_abs(a), lanes_of(0x1p23f));
    Lanes whole = lanes_from_ints(ints_from_lanes(lanes_mask(small, a)));
    return lanes_select(small, whole - lanes_mask(lanes_less(a, whole), lanes_of(1)), a);
#endif
}

/* Four bytes at table[index] for each lane in the mask; 0 outside it. */
INLINE Lanes lanes_gather(Mask mask, const void *table, Ints index)
{
#if LANE_COUNT == 16
    return _mm512_mask_i32gather_ps(lanes_of(0), mask, (Register)index, table, 4);
#else
    float values[LANE_COUNT] = {0};
    FOR_EACH_LANE(lane, mask)
        memcpy(&values[lane], (const float *)table + index[lane], sizeof(float));
    Lanes result;
    memcpy(&result, values, sizeof result);
    return result;
#endif
}

INLINE Ints ints_gather(Mask mask, const void *table, Ints index)
{
    return (Ints)lanes_gather(mask, table, index);
}

/* The order that brings a mask's lanes to the front, for lanes_permute. */
INLINE Ints mask_packing(Mask mask)
{
#if LANE_COUNT == 16
    /* The form that zeroes the other lanes waits for its destination on Zen 4. */
    return (Ints)_mm512_mask_compress_epi32((Register)lane_numbers(), mask,
                                            (Register)lane_numbers());
#else
    uint32_t nibbles = 0, shift = 0;
    FOR_EACH_LANE(lane, mask) {
        nibbles |= lane << shift;
        shift += 4;
    }
    return (Ints)((Words)ints_of((int32_t)nibbles) >> (Words)(4 * lane_numbers()) & 15);
#endif
}

INLINE Lanes lanes_permute(Lanes a, Ints order)
{
#if LANE_COUNT == 16
    return _mm512_permutexvar_ps((Register)order, a);
#elif LANE_COUNT == 8
    return _mm256_permutevar8x32_ps(a, (Register)order);
#else
    return (Lanes){a[order[0]], a[order[1]], a[order[2]], a[order[3]]};
#endif
}

#if LANE_COUNT > 4
/* Sixteen bytes, over and over. */
INLINE Words words_repeat(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
#if LANE_COUNT == 16
    return (Words){a, b, c, d, a, b, c, d, a, b, c, d, a, b, c, d};
#else
    return (Words){a, b, c, d, a, b, c, d};
#endif
}

/* Within each sixteen bytes, table[index] for every byte. */
INLINE Words bytes_look_up(Words table, Words index)
{
    return (Words)X86(shuffle_epi8)((Register)table, (Register)index);
}
#endif

/* In each four words, brings their low three bytes together into the first twelve. */
INLINE Words words_drop_top_bytes(Words a)
{
#if LANE_COUNT > 4
    return bytes_look_up(a, words_repeat(0x04020100, 0x09080605, 0x0E0D0C0A, 0));
#else
    a &= 0xFFFFFF;
    return (Words){a[0] | a[1] << 24, a[1] >> 8 | a[2] << 16, a[2] >> 16 | a[3] << 8};
#endif
}

INLINE Words words_reverse_bits(Words x)
{
#if LANE_COUNT > 4
    Words nibbles = words_repeat(0x0C040800, 0x0E060A02, 0x0D050901, 0x0F070B03);
    x = bytes_look_up(x, words_repeat(0x00010203, 0x04050607, 0x08090A0B, 0x0C0D0E0F));
    return bytes_look_up(nibbles << 4, x & 0x0F0F0F0F) |
           bytes_look_up(nibbles, x >> 4 & 0x0F0F0F0F);
#else
    x = (x & 0x55555555) << 1 | (x >> 1 & 0x55555555);
    x = (x & 0x33333333) << 2 | (x >> 2 & 0x33333333);
    x = (x & 0x0F0F0F0F) << 4 | (x >> 4 & 0x0F0F0F0F);
    x = (x & 0x00FF00FF) << 8 | (x >> 8 & 0x00FF00FF);
    return x << 16 | x >> 16;
#endif
}

/* Combines all the lanes, and gives the result in each. */
INLINE Lanes lanes_fold(Lanes a, Lanes combine(Lanes, Lanes))
{
#if LANE_COUNT == 16
    a = combine(a, _mm512_shuffle_f32x4(a, a, 0x4E));
    a = combine(a, _mm512_shuffle_f32x4(a, a, 0xB1));
#elif LANE_COUNT == 8
    a = combine(a, _mm256_permute2f128_ps(a, a, 1));
#endif
#ifdef X86
    a = combine(a, X86(shuffle_ps)(a, a, 0x4E));
    return combine(a, X86(shuffle_ps)(a, a, 0xB1));
#else
    a = combine(a, vextq_f32(a, a, 2));
    return combine(a, vrev64q_f32(a));
#endif
}

/* Of lanes that are not negative. */
INLINE Lanes lanes_largest(Lanes a)
{
    return lanes_fold(a, lanes_quick_max);
}

/* Makes this thread treat denormal numbers, which are very slow, as 0. Returns the former mode. */
INLINE uint64_t float_mode_flush_denormals(void)
{
#ifdef X86
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#else
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    __asm__ volatile("msr fpcr, %0" : : "r"(mode | 1 << 24));
#endif
    return mode;
}

INLINE void float_mode_restore(uint64_t mode)
{
#ifdef X86
    _mm_setcsr((unsigned)mode);
#else
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#endif
}
