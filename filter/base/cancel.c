#include "base/cancel.h"

#include <signal.h>
#include <stddef.h>

static volatile sig_atomic_t requested;

static void on_signal(int number)
{
    (void)number;
    requested = 1;
}

void cancel_watch(void)
{
    struct sigaction action = {.sa_handler = on_signal};
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGTERM, &action, NULL);
    (void)sigaction(SIGINT, &action, NULL);
    action.sa_handler = SIG_IGN;
    (void)sigaction(SIGPIPE, &action, NULL);
    (void)sigaction(SIGXFSZ, &action, NULL);
    /* If our parent ignores it, a child of ours would vanish without its status. */
    action.sa_handler = SIG_DFL;
    (void)sigaction(SIGCHLD, &action, NULL);
}

bool cancel_requested(void)
{
    return requested != 0;
}

bool cancel_check(struct fault *fault)
{
    return !cancel_requested() || FAIL(fault, CANCELLED_TEXT);
}

int cancel_start_thread(pthread_t *thread, void *(*work)(void *), void *argument)
{
    sigset_t all, saved;
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_SETMASK, &all, &saved);
    const int error = pthread_create(thread, NULL, work, argument);
    (void)pthread_sigmask(SIG_SETMASK, &saved, NULL);
    return error;
}
