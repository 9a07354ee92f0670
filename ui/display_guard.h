/* When its server goes away, Xlib ends the process from within whatever call notices. */
#ifndef PF_UI_DISPLAY_GUARD_H
#define PF_UI_DISPLAY_GUARD_H

#include <stdbool.h>

/* Calls the function, which must hold no lock while it uses the window. Returns false if the
 * display was lost meanwhile: the function was then abandoned, and SDL must never be called again.
 */
bool pf_guard_display(void (*function)(void *user), void *user);

#endif
