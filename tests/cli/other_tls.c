/* Preloaded, makes FFmpeg say that it was built with OpenSSL. */
const char *avformat_configuration(void);

const char *avformat_configuration(void)
{
    return "--enable-openssl";
}
