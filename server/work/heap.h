/* Tunes glibc's allocator for a command, which touches most of its memory just once. A fault for
 * every 4 KiB is then a fifth of the time that a large scene takes to load, so each thread's heap
 * starts with a stretch of huge pages. A server reuses its memory, and is left as it is. */
#pragma once

/* Call it before there are other threads. It prepares the caller's heap too. */
void heap_tune_for_command(void);

/* Around the life of any other thread. They do nothing in a process that was not tuned. */
void heap_enter_thread(void);
void heap_leave_thread(void);
