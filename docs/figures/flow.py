"""Usage: flow.py PROX. Prints the method's example of ten variables, as SVG.

The answer comes from examples/prox, and the flow is derived from it.
"""
import subprocess
import sys

U = [0.2, 0.3, 2, 0.2, 0.1, 0.4, 3, 2.5, 2, 2.5]
GROUPS = [range(first, first + 3) for first in range(len(U) - 2)]
LEFT, PITCH, GROUP_Y, VARIABLE_Y = 170, 70, 60, 200
BLUE, PINK = "#1f63b5", "#d81b7a"


def solve(program: str) -> list[float]:
    problem = [f"{len(U)} {len(GROUPS)} 1", *map(str, U)]
    problem += [f"1 3 {' '.join(map(str, group))}" for group in GROUPS]
    answer = subprocess.run([program, "/dev/stdin"], input=" ".join(problem),
                            capture_output=True, text=True, check=True)
    return [float(word) for word in answer.stdout.splitlines()[0].split()]


def route(demands: list[float]) -> dict[tuple[int, int], float]:
    """On a line, it is enough to serve each group's members from the left."""
    flows, wanted = {}, list(demands)
    for index, group in enumerate(GROUPS):
        supply = 1.0
        for j in group:
            flows[index, j] = sent = min(supply, wanted[j])
            supply -= sent
            wanted[j] -= sent
    assert max(wanted) < 1e-9, "the answer is no flow"
    return flows


def text(x: float, y: float, words: str, fill: str = "black",
         anchor: str = "middle") -> None:
    print(f'<text x="{x:g}" y="{y:g}" fill="{fill}" text-anchor="{anchor}">'
          f'{words}</text>')


def draw_arcs(flows: dict[tuple[int, int], float]) -> None:
    for (index, j), flow in flows.items():
        start, end = LEFT + PITCH * (index + 1), LEFT + PITCH * j
        colour = BLUE if flow > 1e-9 else "#ddd"
        print(f'<path d="M{start} {GROUP_Y}L{end} {VARIABLE_Y}" '
              f'stroke="{colour}" stroke-width="{1 + 5 * flow:.3g}"/>')
    for (index, j), flow in flows.items():
        x = LEFT + PITCH * (index + 1 + 0.33 * (j - index - 1))
        if flow > 1e-9:
            y = GROUP_Y + (46 if j != index + 1 else 92)
            print(f'<rect x="{x - 13:g}" y="{y - 10}" width="26" height="18" '
                  'fill="white"/>')
            text(x, y + 4, f"{flow:.2g}", BLUE)


def draw_nodes(w: list[float]) -> None:
    for index in range(len(GROUPS)):
        x = LEFT + PITCH * (index + 1)
        print(f'<rect x="{x - 18}" y="{GROUP_Y - 15}" width="36" height="30" '
              'fill="#eee" stroke="black"/>')
        text(x, GROUP_Y + 5, f"g{index + 1}")
    for j, (u, answer) in enumerate(zip(U, w)):
        x = LEFT + PITCH * j
        print(f'<circle cx="{x}" cy="{VARIABLE_Y}" r="17" stroke="black" '
              f'fill="{"#ffc9e3" if answer else "white"}"/>')
        text(x, VARIABLE_Y + 5, str(j + 1))
        text(x, VARIABLE_Y + 45, f"{u:g}")
        text(x, VARIABLE_Y + 70, f"{u - answer:.2g}", BLUE)
        text(x, VARIABLE_Y + 95, f"{answer:.2g}", PINK)


def draw_cut(w: list[float]) -> None:
    first = next(j for j, answer in enumerate(w) if answer)
    top, bottom = (LEFT + PITCH * (first - back) for back in (1.5, 0.5))
    print(f'<path d="M{top:g} 30V{GROUP_Y + 15}L{bottom:g} {VARIABLE_Y - 15}'
          f'V300" fill="none" stroke="{PINK}" stroke-dasharray="6 4"/>')
    text(top, 22, "the minimum cut", PINK)


def main() -> None:
    w = solve(sys.argv[1])
    print('<svg xmlns="http://www.w3.org/2000/svg" width="840" height="315" '
          'font-family="sans-serif" font-size="14">\n'
          '<rect width="100%" height="100%" fill="white"/>')
    draw_cut(w)
    draw_arcs(route([u - answer for u, answer in zip(U, w)]))
    draw_nodes(w)
    text(10, GROUP_Y + 5, "Groups, with 1 each to give", anchor="start")
    text(10, VARIABLE_Y + 5, "Variables", anchor="start")
    text(10, VARIABLE_Y + 45, "u", anchor="start")
    text(10, VARIABLE_Y + 70, "Flow received", BLUE, "start")
    text(10, VARIABLE_Y + 95, "prox(u) = u - flow", PINK, "start")
    print("</svg>")


main()
