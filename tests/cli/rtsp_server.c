/* Usage: rtsp_server PORT PASSWORD. Serves ./served.mkv, which holds H.264, to the user "admin" at
 * rtsp://127.0.0.1:PORT/cam. */
#include <gst/rtsp-server/rtsp-server.h>
#include <stdio.h>

static void require_password(GstRTSPServer *server, GstRTSPMediaFactory *factory,
                             const char *password)
{
    GstRTSPAuth *auth = gst_rtsp_auth_new();
    gst_rtsp_auth_add_basic(
        auth, gst_rtsp_auth_make_basic("admin", password),
        gst_rtsp_token_new(GST_RTSP_TOKEN_MEDIA_FACTORY_ROLE, G_TYPE_STRING, "viewer", NULL));
    gst_rtsp_media_factory_add_role(factory, "viewer", GST_RTSP_PERM_MEDIA_FACTORY_ACCESS,
                                    G_TYPE_BOOLEAN, TRUE, GST_RTSP_PERM_MEDIA_FACTORY_CONSTRUCT,
                                    G_TYPE_BOOLEAN, TRUE, NULL);
    gst_rtsp_server_set_auth(server, auth);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    gst_init(NULL, NULL);
    GstRTSPServer *server = gst_rtsp_server_new();
    GstRTSPMediaFactory *factory = gst_rtsp_media_factory_new();
    gst_rtsp_server_set_address(server, "127.0.0.1");
    gst_rtsp_server_set_service(server, argv[1]);
    gst_rtsp_media_factory_set_launch(factory, "( filesrc location=served.mkv ! matroskademux ! "
                                               "rtph264pay name=pay0 config-interval=1 )");
    require_password(server, factory, argv[2]);
    gst_rtsp_mount_points_add_factory(gst_rtsp_server_get_mount_points(server), "/cam", factory);
    if (!gst_rtsp_server_attach(server, NULL))
        return 1;
    puts("ready");
    fflush(stdout);
    g_main_loop_run(g_main_loop_new(NULL, FALSE));
    return 0;
}
