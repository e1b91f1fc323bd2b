/* A family of kinds, such as the shapes, is a macro that lists one row for each kind:
 *
 *     KIND(2, BOX, box)
 *
 * The number goes into cache keys, so a kind keeps it for ever, and a new kind takes the next one.
 * The second word names the kind's constant. The third is its name in a scene, and begins the names
 * of its functions. The family's enum, names, table and `switch` statements are all made from the
 * list, so a kind that lacks a function does not compile. docs/extending.md shows how to add one.
 */
#pragma once

/* Macros to give to a list. */
#define KIND_NAME(number, NAME, name) [number] = #name,
#define KIND_MARK(number, NAME, name) "."
#define KIND_BIT(number, NAME, name) | 1u << (number)
#define KIND_SKIP(number, NAME, name)

/* The number of rows, from a list of KIND_MARKs. */
#define KIND_COUNT(marks) (sizeof(marks) - 1)

/* Room in a scene's record for the fields that its kind has of its own. */
enum { OWN_BYTES = 104 };
