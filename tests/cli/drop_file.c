/* Usage: drop_file WINDOW URI. Drops a file on an X window, by the XDND protocol. */
#include <X11/Xlib.h>
#include <stdlib.h>
#include <string.h>

static void tell(Display *display, Window target, const char *type, const long data[5])
{
    XEvent event = {.xclient = {.type = ClientMessage,
                                .window = target,
                                .format = 32,
                                .message_type = XInternAtom(display, type, False)}};
    memcpy(event.xclient.data.l, data, sizeof event.xclient.data.l);
    XSendEvent(display, target, False, NoEventMask, &event);
}

int main(int argc, char **argv)
{
    Display *display = argc == 3 ? XOpenDisplay(NULL) : NULL;
    if (!display)
        return 2;
    const Window target = strtoul(argv[1], NULL, 10);
    const Window own =
        XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 1, 1, 0, 0, 0);
    const Atom list = XInternAtom(display, "text/uri-list", False);
    XSetSelectionOwner(display, XInternAtom(display, "XdndSelection", False), own, CurrentTime);
    tell(display, target, "XdndEnter", (long[5]){(long)own, 5L << 24, (long)list});
    tell(display, target, "XdndPosition",
         (long[5]){(long)own, [4] = (long)XInternAtom(display, "XdndActionCopy", False)});
    tell(display, target, "XdndDrop", (long[5]){(long)own});
    XEvent event;
    do
        XNextEvent(display, &event);
    while (event.type != SelectionRequest);
    const XSelectionRequestEvent asked = event.xselectionrequest;
    XChangeProperty(display, asked.requestor, asked.property, list, 8, PropModeReplace,
                    (const unsigned char *)argv[2], (int)strlen(argv[2]));
    event = (XEvent){.xselection = {.type = SelectionNotify,
                                    .requestor = asked.requestor,
                                    .selection = asked.selection,
                                    .target = list,
                                    .property = asked.property,
                                    .time = asked.time}};
    XSendEvent(display, asked.requestor, False, NoEventMask, &event);
    /* The target answers to this window, which must still be there. */
    do
        XNextEvent(display, &event);
    while (event.type != ClientMessage ||
           event.xclient.message_type != XInternAtom(display, "XdndFinished", False));
    XCloseDisplay(display);
    return 0;
}
