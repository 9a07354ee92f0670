/* Keeps the run alive when the X server goes away. */
#include "ui/display_guard.h"

#include <dlfcn.h>
#include <setjmp.h>
#include <stddef.h>

typedef int error_handler(void *display);

static jmp_buf escape;

/* If it returned, Xlib would exit. */
static int leave(void *display)
{
    (void)display;
    longjmp(escape, 1);
}

bool pf_guard_display(void (*function)(void *user), void *user)
{
    /* SDL loads Xlib only if it is used, and so it is not linked here either. */
    void *xlib = dlopen("libX11.so.6", RTLD_LAZY | RTLD_NOLOAD);
    error_handler *(*set_handler)(error_handler *) = NULL;
    *(void **)&set_handler = xlib ? dlsym(xlib, "XSetIOErrorHandler") : NULL;
    if (!set_handler) {
        function(user);
        return true;
    }
    if (setjmp(escape))
        return false;
    set_handler(leave);
    function(user);
    set_handler(NULL);
    dlclose(xlib);
    return true;
}
