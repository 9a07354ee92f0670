/* The small parsers and rules of io/. */
#include <libavutil/mem.h>

#include "check.h"
#include "io/eval/script.h"
#include "io/input/timeline.h"
#include "io/listing.h"
#include "io/secrets.h"

static const char *parse_script(pf_script *script, const char *text)
{
    return pf_parse_wallflower_script(script, (const uint8_t *)text, strlen(text));
}

static void scripts_are_told_from_prose(void **state)
{
    (void)state;
    pf_script script;
    assert_null(parse_script(
        &script, "12 trains pass\n00796 - John enters\n 01640 \xE2\x80\x93 1839\ttrain (dark)\n"
                 "1900 - 1950 Train\n01865 Evaluate(lit)"));
    assert_true(script.start == 1640 && script.range_count == 1 && script.scored[0].last == 1865);
    assert_non_null(parse_script(&script, ""));
    assert_non_null(parse_script(&script, "10 - 20 Train\n5 Evaluate"));
    assert_non_null(parse_script(&script, "0 - 20 Train\n99999999999999999999999 Evaluate"));
    assert_non_null(pf_parse_temporal_roi(&script, (const uint8_t *)"9 3", 3));
    assert_non_null(pf_parse_temporal_roi(&script, (const uint8_t *)"1,700 2,050", 11));
    assert_non_null(pf_parse_temporal_roi(&script, (const uint8_t *)"\xFF\xFE\x31", 3));
}

static void names_sort_by_the_value_of_their_numbers(void **state)
{
    (void)state;
    static const char *const rising[] = {"a0.png",  "A2.png",   "a09.png",
                                         "a10.png", "a10b.png", "a100000000000000000000000.png",
                                         "b1.png"};
    for (size_t i = 0; i < COUNT(rising); i++)
        for (size_t j = 0; j < COUNT(rising); j++)
            assert_int_equal(pf_compare_names(rising[i], rising[j]) < 0, i < j);
}

static void credentials_are_hidden(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"rtsp://me:a@b@host:554/Streaming/Channels/101",
         "rtsp://*@host:554/Streaming/Channels/101"},
        {"rtsp://me:a@b/c d@host/path", "rtsp://*"},
        {"rtsp://me:123/x@host/path", "rtsp://*"},
        {"http://host/video.cgi?channel=1&pw=a&channel=2", "http://host/video.cgi?channel=1&*"},
        {"http://10.0.0.2/c.mkv?pwd=My@Secret", "http://10.0.0.2/*"},
        {"https://[::1]:8/gate.mp4?sig=abc", "https://[::1]:8/gate.mp4?*"},
        {"rtsp://host/user=me_psw=abc", "rtsp://host/*"},
        {"rtmp://host/live/Zx81key", "rtmp://host/live/*"},
        {"http://host/cam#abc", "http://host/*"},
        {"rtsp://me:secret/cam", "rtsp://*"},
        {"rtsp:/me:secret@host/cam", "rtsp:/*@host/cam"},
        {"rtps://me:secret@host/cam", "*"},
        {"me:secret@host/cam", "*@host/cam"},
        {"10.0.0.2/cam?pw=abc", "10.0.0.2/cam?*"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char *text = pf_redact(cases[i][0]);
        assert_true(pf_is_address(cases[i][0]));
        assert_string_equal(text, cases[i][1]);
        av_free(text);
    }
    assert_false(pf_is_address("clips/size=2 at 08.mp4"));
    assert_false(pf_is_address("clips/holiday@2x.mp4"));
    assert_true(pf_is_address("me:secret@host/clip.mp4") && pf_is_address("token@host/cam"));
}

static void times_rise_whatever_the_stamps_do(void **state)
{
    (void)state;
    /* Steady, missing, repeated, restarted, a pause, and a jump. In milliseconds. */
    static const int64_t stamps[] = {1000, 1040, -1, 1080, 0, 40, 2040, 900000, 900040};
    static const int64_t times[] = {0, 40, 80, 120, 160, 200, 2200, 2240, 2280};
    pf_timeline timeline = {
        .offset = -1000000, .period = 40000, .longest_step = 10000000, .may_jump = true};
    for (size_t i = 0; i < COUNT(stamps); i++)
        assert_int_equal(pf_timeline_place(&timeline, stamps[i] < 0 ? INT64_MIN : 1000 * stamps[i]),
                         1000 * times[i]);
    timeline.may_jump = false;
    timeline.longest_step = INT64_MAX;
    assert_int_equal(pf_timeline_place(&timeline, 900040000), 2281000);
    assert_int_equal(pf_timeline_place(&timeline, 960040000), 62280000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scripts_are_told_from_prose),
        cmocka_unit_test(names_sort_by_the_value_of_their_numbers),
        cmocka_unit_test(credentials_are_hidden),
        cmocka_unit_test(times_rise_whatever_the_stamps_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
