/* The paper's learning of a hierarchy of image patches. Compares plain l1, a fixed tree and a tree
 * pruned to the same size, by how well each denoises patches that it was not learned from. */
#include "dictionary.h"
#include "picture.h"

enum {
    METHODS = 3,
    LAMBDAS = 8,
    ITERATIONS = 60,
    ZOOM = 3,
    CELL = (SIDE + 1) * ZOOM,
    COLUMNS = 14
};
static const double NOISE = 0.2, LEARNING_LAMBDA = 0.05;

typedef struct sample {
    patches clean, noisy; /* each less the mean of the clean patch */
} sample;

/* Draws from the columns between two shares of the width, so that the sets do not overlap. */
static sample draw_patches(const picture *image, int count, double from, double to)
{
    const size_t size = (size_t)count * PATCH;
    const sample s = {{count, zeros(size)}, {count, zeros(size)}};
    for (size_t at = 0; at < size; at += PATCH) {
        const int x = (int)(from * image->width + drand48() * ((to - from) * image->width - SIDE));
        const int y = (int)(drand48() * (image->height - SIDE));
        double *patch = s.clean.values + at, mean = 0;
        for (int i = 0; i < PATCH; i++)
            mean +=
                (patch[i] = image->pixels[(y + i / SIDE) * image->width + x + i % SIDE]) / PATCH;
        for (size_t i = 0; i < PATCH; i++)
            s.noisy.values[at + i] = (patch[i] -= mean) + NOISE * gaussian();
    }
    return s;
}

static double denoising_error(const dictionary *d, const sample *s, double lambda)
{
    double *w = zeros((size_t)s->clean.count * (size_t)d->atoms), sum = 0;
    encode(d, &s->noisy, lambda, ITERATIONS, w);
    for (int i = 0; i < s->clean.count * PATCH; i++) {
        double error = s->clean.values[i];
        for (int k = 0; k < d->atoms; k++)
            error -= d->x[i % PATCH * d->atoms + k] * w[i / PATCH * d->atoms + k];
        sum += error * error;
    }
    free(w);
    return sum / (s->clean.count * PATCH);
}

static double best_lambda(const dictionary *d, const sample *validation)
{
    double best = 0, least = INFINITY;
    for (int i = 0; i < LAMBDAS; i++) {
        const double lambda = 0.1 * pow(1.3, i), error = denoising_error(d, validation, lambda);
        best = error < least ? lambda : best;
        least = fmin(error, least);
    }
    return best;
}

static void draw_atom(const picture *sheet, const dictionary *d, int k, int cell)
{
    for (int y = 0; y < SIDE * ZOOM; y++) {
        double *row = sheet->pixels + (long)(cell / COLUMNS * CELL + y) * sheet->width +
                      (long)(cell % COLUMNS) * CELL;
        for (int x = 0; x < SIDE * ZOOM; x++)
            row[x] = 0.5 + 0.5 * tanh(4 * d->x[(y / ZOOM * SIDE + x / ZOOM) * d->atoms + k]);
    }
}

static size_t root_of(const dictionary *d, size_t k)
{
    while (d->parent[k] != PF_NO_PARENT)
        k = d->parent[k];
    return k;
}

/* Each tree starts a row: its root, then its descendants level by level. */
static void draw_atoms(const dictionary *d, const char *path)
{
    picture sheet = {COLUMNS * CELL, 0, zeros((size_t)d->atoms * COLUMNS * CELL * CELL)};
    int cell = 0;
    for (int root = 0; root < d->atoms; root++) {
        for (int k = root; k < d->atoms; k++)
            if (root_of(d, (size_t)k) == (size_t)root)
                draw_atom(&sheet, d, k, cell++);
        cell += (COLUMNS - cell % COLUMNS) % COLUMNS;
    }
    sheet.height = cell / COLUMNS * CELL;
    write_pgm(path, &sheet);
    free(sheet.pixels);
}

int main(int argc, char **argv)
{
    const int count = argc > 3 ? (int)strtol(argv[3], NULL, 10) : 2000;
    const int atoms = argc > 4 ? (int)strtol(argv[4], NULL, 10) : 70;
    if (argc < 3 || count < 8 || count > 100000 || atoms < 7 || atoms > MAX_ATOMS / 2) {
        fputs("usage: hierarchy PICTURE ATOMS.pgm [PATCHES (8 to 100000) [ATOMS (7 to 400)]]\n",
              stderr);
        return 2;
    }
    const picture image = read_picture(argv[1]);
    if (image.width < 5 * SIDE || image.height < SIDE) {
        fprintf(stderr, "%s: it must be at least %dx%d\n", argv[1], 5 * SIDE, SIDE);
        return 1;
    }
    srand48(1);
    const sample sets[] = {draw_patches(&image, count, 0, 0.6),
                           draw_patches(&image, count / 4, 0.6, 0.8),
                           draw_patches(&image, count / 2, 0.8, 1)};
    static const char *const names[METHODS] = {"plain l1", "fixed tree", "pruned tree"};
    static dictionary d;
    printf("%-12s %6s %7s %s\n", "", "atoms", "lambda", "mean squared error (the noise has 0.04)");
    for (int method = 0; method < METHODS; method++) {
        const int pruned = method == 2;
        plant(&d, pruned ? 2 * atoms : atoms, method ? atoms / 7 : atoms, pruned ? 3 : 2);
        learn(&d, &sets[0].clean, LEARNING_LAMBDA, atoms);
        const double lambda = best_lambda(&d, &sets[1]);
        printf("%-12s %6d %7.3f %.6f\n", names[method], d.atoms, lambda,
               denoising_error(&d, &sets[2], lambda));
    }
    draw_atoms(&d, argv[2]);
    for (int i = 0; i < 3; i++) {
        free(sets[i].clean.values);
        free(sets[i].noisy.values);
    }
    free(image.pixels);
    return 0;
}
