/* Runs `proxflow merge`: makes one list and one page of the events of several runs. */
#include "app/commands.h"
#include "app/output_checks.h"
#include "io/log.h"
#include "io/merge/merged_clips.h"
#include "io/paths.h"

typedef struct merger {
    const pf_options *options;
    pf_part_events events;
    bool names_files;   /* some part was a folder of videos, or several */
    bool has_one_input; /* the parts are of one recording */
    pf_target folder;
    pf_table table;
    pf_catalogue catalogue;
    int visits;
} merger;

static bool is_same_place(const char *a, const char *b)
{
    char buffers[2][PATH_MAX];
    return a && !strcmp(pf_resolve(a, buffers[0]), pf_resolve(b, buffers[1]));
}

/* The usual checks know only the operands themselves, and not what is in them. */
static int check_part(const pf_options *o, int index)
{
    const char *part = o->operands[index];
    char events[PATH_MAX];
    snprintf(events, sizeof events, "%s/" PF_PART_EVENTS, part);
    if (is_same_place(o->clips, part) || is_same_place(o->events, events))
        return pf_fail("%s: it is one of the parts, and will not be overwritten", part);
    for (int i = 0; i < index; i++)
        if (!strcmp(o->operands[i], part))
            return pf_fail("%s: this part is given twice", part);
    return 0;
}

static int read_parts(merger *m)
{
    const pf_options *o = m->options;
    for (int i = 0; i < o->operand_count; i++)
        if (check_part(o, i) || pf_read_part(&m->events, o->operands[i], o->clips))
            return -1;
    pf_sort_events(&m->events);
    m->has_one_input = m->events.count;
    for (int i = 0; i < m->events.count; i++) {
        const pf_part_event *e = &m->events.event[i];
        m->names_files |= json_object_get(e->record, "file") != NULL;
        m->has_one_input &= !strcmp(e->input, m->events.event->input);
    }
    return 0;
}

static int write_visits(merger *m)
{
    const pf_options *o = m->options;
    const pf_target table = {o->events, o->force, .stop = m->folder.stop};
    if ((o->clips && (pf_make_folder(o->clips) || pf_catalogue_open(&m->catalogue, &m->folder))) ||
        (o->events && pf_table_open(&m->table, &table, pf_event_columns(m->names_files))))
        return -1;
    for (int first = 0; first < m->events.count; m->visits++) {
        const pf_visit visit = pf_visit_at(&m->events, first, pf_seconds(o->event_gap));
        if (*m->folder.stop)
            return pf_fail("stopped before the parts were merged");
        if ((o->events && pf_table_write(&m->table, pf_visit_record(&visit, m->names_files))) ||
            (o->clips && pf_add_visit_clips(&m->catalogue, &m->folder, &visit, !m->has_one_input)))
            return -1;
        first += visit.count;
    }
    const char *title = m->has_one_input ? m->events.event->input : o->clips;
    return o->clips ? pf_write_merged_page(&m->catalogue, title, o->operand_count) : 0;
}

int pf_merge(const pf_options *o, atomic_bool *stop)
{
    if (!o->events && !o->clips) {
        pf_say("merge needs --events, --clips or both");
        return PF_EXIT_USAGE;
    }
    if (pf_check_output_names(o))
        return PF_EXIT_USAGE;
    merger m = {o, .folder = {o->clips, o->force, .stop = stop}};
    int result = read_parts(&m) || pf_check_output_files(o, NULL) || write_visits(&m);
    result |= pf_file_close(&m.table.file) | pf_catalogue_close(&m.catalogue);
    if (!result && !o->quiet)
        pf_say("%d event%s from %d part%s", m.visits, pf_plural(m.visits), o->operand_count,
               pf_plural(o->operand_count));
    if (!result && !o->quiet && o->clips)
        pf_say("to browse the events, open %s/" PF_PAGE_NAME, o->clips);
    pf_part_events_free(&m.events);
    return result ? PF_EXIT_FAILURE : 0;
}
