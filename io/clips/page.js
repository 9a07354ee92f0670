/* Plays the clip of an event when its card, or the chart near it, is clicked. */
const cards = [...document.querySelectorAll('li')];
const dialog = document.querySelector('dialog'), video = dialog.querySelector('video');
const chart = document.getElementById('chart');
let playing = 0;

function play(index) {
    const link = cards[index]?.querySelector('.play[href]');
    if (!link)
        return;
    playing = index;
    dialog.querySelector('p').textContent = `Event ${index + 1} of ${cards.length}, ` +
        `${cards[index].querySelector('b').textContent}. Keys: n next, p previous, Esc close.`;
    video.src = link.href;
    if (!dialog.open)
        dialog.showModal();
    video.play().catch(() => {});
}

document.querySelector('main').addEventListener('click', click => {
    if (!click.target.closest('.play') || click.ctrlKey || click.metaKey)
        return;
    click.preventDefault();
    play(cards.indexOf(click.target.closest('li')));
});
dialog.addEventListener('click', click => click.target === dialog && dialog.close());
dialog.addEventListener('close', () => video.pause());
dialog.addEventListener('keydown', ({key}) => {
    if (key === 'n' || key === 'p')
        play(playing + (key === 'n' ? 1 : -1));
});

chart?.addEventListener('click', click => {
    const box = chart.getBoundingClientRect();
    const time = +chart.dataset.start + chart.dataset.span * (click.clientX - box.left) / box.width;
    const distance = card => Math.max(card.dataset.start - time, time - card.dataset.end);
    const charted = cards.filter(card => 'start' in card.dataset);
    if (!charted.length)
        return;
    const nearest = charted.reduce((a, b) => distance(b) < distance(a) ? b : a);
    nearest.closest('details')?.setAttribute('open', '');
    location.hash = nearest.id;
});

// A reload would fold the days that the reader has opened.
let isBrowsing = false;
document.querySelector('main').addEventListener('click', click => {
    isBrowsing ||= click.target.matches('summary');
});
if ('running' in document.body.dataset)
    setInterval(() => dialog.open || isBrowsing || location.reload(), 15000);
