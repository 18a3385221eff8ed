/* Lets Ctrl-C stop a call into the library.
 *
 * Octave takes SIGINT with sigwait on a thread of its own, so no signal handler of ours would hear it. That thread
 * raises a flag, which the interpreter reads only after the call. Between start_watch() and stop_watch(), a thread
 * of the gateway reads the flag too, and cancels the library's work while it is up. It leaves the flag alone, so
 * Octave then sees an ordinary interrupt. */
#ifndef ZETATRAP_INTERRUPT_H
#define ZETATRAP_INTERRUPT_H

#if defined(__unix__) || defined(__APPLE__)

#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif
#include <pthread.h>
#include <signal.h>
#include <time.h>
#include <zetatrap.h>

/* From Octave's quit.h, which is for C++. It is positive while an interrupt is pending. */
extern volatile sig_atomic_t octave_interrupt_state;

/* Twenty looks a second seem immediate to a person, and cost nothing. */
static const long NANOSECONDS_BETWEEN_LOOKS = 50000000, NANOSECONDS_PER_SECOND = 1000000000;

static pthread_t watcher;
static pthread_mutex_t watch_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t watch_ended = PTHREAD_COND_INITIALIZER;
static int watching;

static int interrupt_pending(void) { return octave_interrupt_state > 0; }

/* It cancels at every look, since zt_cancel does not reach work that starts after it. */
static void *watch(void *unused) {
    pthread_mutex_lock(&watch_lock);
    while (watching) {
        if (interrupt_pending()) zt_cancel();
        struct timespec next;
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_nsec += NANOSECONDS_BETWEEN_LOOKS;
        next.tv_sec += next.tv_nsec / NANOSECONDS_PER_SECOND;
        next.tv_nsec %= NANOSECONDS_PER_SECOND;
        pthread_cond_timedwait(&watch_ended, &watch_lock, &next);
    }
    pthread_mutex_unlock(&watch_lock);
    return unused;
}

/* If no thread can be had, the call runs unwatched. */
static void start_watch(void) {
    watching = 1;
    if (pthread_create(&watcher, NULL, watch, NULL) != 0) watching = 0;
}

static void stop_watch(void) {
    if (!watching) return;
    pthread_mutex_lock(&watch_lock);
    watching = 0;
    pthread_cond_signal(&watch_ended);
    pthread_mutex_unlock(&watch_lock);
    pthread_join(watcher, NULL);
}

#else /* Without POSIX threads, Ctrl-C takes effect when the call returns. */

static int interrupt_pending(void) { return 0; }

static void start_watch(void) {}

static void stop_watch(void) {}

#endif
#endif
