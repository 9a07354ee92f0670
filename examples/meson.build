examples = {
    'prox': executable('prox', 'prox.c', dependencies: libproxflow_dep),
    'separate': executable('separate', 'separate.c', dependencies: libproxflow_dep),
    'regression': executable('regression', 'regression.c',
        dependencies: [libproxflow_dep, libm, openblas]),
    'hierarchy': executable('hierarchy', 'hierarchy.c', 'dictionary.c', 'picture.c',
        dependencies: [libproxflow_dep, libm, openblas]),
}
