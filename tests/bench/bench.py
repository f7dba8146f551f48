"""Measures ddcard beside its baselines; docs/performance.md gives the method.

usage: bench.py PROGRAMS DOCUMENT.pdf [card] [pages] [large] [many] [crl]

PROGRAMS is the folder that holds ddcard and ddcard-testca.
Exits with 1 if a figure misses its target. With BENCH_CLOCK=cpu, processor time is judged in place
of elapsed time, which suits a busy machine. BENCH_FOLDER names a new folder that keeps the files.
"""
import collections
import functools
import glob
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time

import pikepdf

import bare_checks

MIB = 1 << 20
CLOCK = 'cpu' if os.environ.get('BENCH_CLOCK') == 'cpu' else 'elapsed'
Times = collections.namedtuple('Times', 'elapsed cpu')
Card = collections.namedtuple('Card', 'pages ours baseline memory')
misses = []


def run(*command, silent=False):
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0 or (silent and result.stderr):
        sys.exit(f'{" ".join(command[:12])}: status {result.returncode}\n{result.stderr[-2000:]}')
    return result.stdout


def served(*arguments, faults=()):
    run('ddcard-testca', 'run', 'ca', *(f'--fault={fault}' for fault in faults), '--',
        'ddcard', *arguments)


def sign(user, *arguments, faults=()):
    served('sign', '--yes', '--pin-file', 'ca/pin', '--key', f'ca/keys/{user}.p12', *arguments,
           faults=faults)


def timed(command):
    if callable(command):
        return Times(*command())
    quiet = [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_WRONLY, 0) for fd in (1, 2)]
    start = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ, file_actions=quiet)
    _, status, usage = os.wait4(child, 0)
    if status != 0:
        sys.exit(f'{" ".join(command)} failed')
    return Times(time.perf_counter() - start, usage.ru_utime + usage.ru_stime)


def race(rounds, *commands):
    """The median Times of each command. They take turns, so a slow spell hits all of them."""
    results = [[timed(command) for command in commands] for _ in range(rounds)]
    return [Times(*map(statistics.median, zip(*times))) for times in zip(*results)]


def peak(command, silent=False):
    """In MiB. A child of ours would inherit our own peak, so a small program starts it."""
    run('time', '-f', '%M', '-o', 'peak', *command, silent=silent)
    with open('peak') as file:
        return int(file.read()) / 1024


def report(work, ours, baseline, figure, relation, target, unit):
    holds = figure <= target if relation == 'at most' else figure >= target
    if not holds:
        misses.append(work)
    digits = 0 if unit.endswith('iB') else 2
    print(f'| {work} | {ours} | {baseline} | {figure:.{digits}f} {unit} | {relation} {target:g} | '
          f'{"yes" if holds else "NO"} |', flush=True)


def show(times):
    return f'{times.elapsed * 1000:,.0f} ms ({times.cpu * 1000:,.0f})'


def report_ratio(work, ours, baseline, target):
    report(work, show(ours), show(baseline), getattr(ours, CLOCK) / getattr(baseline, CLOCK),
           'at most', target, 'times')


def report_peak(work, command, target):
    report(f'{work}: memory', '', '', peak(command), 'at most', target, 'MiB')


def page_count(path):
    with pikepdf.open(path) as pdf:
        return len(pdf.pages)


@functools.cache
def race_card(document, rounds):
    """No service runs while the card is made, so its signatures must be complete."""
    for user in 'person', 'rsa':
        sign(user, document, '--format', 'cades', '-o', f'{document}.{user}.p7s')
    ours = ['ddcard', 'card', document, f'{document}.person.p7s', f'{document}.rsa.p7s', '--force']
    baseline = ['qpdf', document, '--overlay', 'overlay.pdf', '--repeat=1', '--',
                '--add-attachment', document, '--', 'qpdf.pdf', '--no-warn', '--warning-exit-0']
    # A card that lacks its pages or its QR codes is quicker to make, and comes with a warning.
    memory = peak(ours, silent=True)
    pages = page_count(document)
    assert page_count(f'{document}.card.pdf') >= pages + 3
    run('ddcard', 'verify', f'{document}.card.pdf')
    return Card(pages, *race(rounds, ours, baseline), memory)


def race_plain_card():
    return race_card('a.pdf', 51)


def bench_card():
    card = race_plain_card()
    report_ratio(f'`card`, {card.pages} pages', card.ours, card.baseline, 2)
    original, size = (os.path.getsize(path) / 1024 for path in ('a.pdf', 'a.pdf.card.pdf'))
    report('Size of that card', f'{size:.0f} KiB', f'{original:.0f} KiB', size, 'at most',
           int(2 * original + 100), 'KiB')


def lengthen(count):
    """The document's pages over and over, each with contents of its own and the fonts shared."""
    with pikepdf.open('a.pdf') as pdf:
        pages = [page.obj for page in pdf.pages]
        for page in pdf.pages:
            page.contents_coalesce()
        for number in range(len(pages), count):
            page = pikepdf.Dictionary(pages[number % len(pages)])
            page.Contents = pdf.make_stream(page.Contents.read_bytes() + b'\n%% %d\n' % number)
            for key in '/Annots', '/StructParents':
                if key in page:
                    del page[key]
            pdf.Root.Pages.Kids.append(pdf.make_indirect(page))
            pdf.Root.Pages.Kids[-1].Parent = pdf.Root.Pages
        pdf.Root.Pages.Count = count
        pdf.save(f'{count}.pdf')
    return f'{count}.pdf'


def report_growth(work, cards, cost, unit):
    """Compares the cost of one more page, because start-up would hide a steep rise in totals."""
    early, late = ((cost(b) - cost(a)) / (b.pages - a.pages) for a, b in zip(cards, cards[1:]))
    report(f'{work} for each page after 500, against before', f'{late:.2f} {unit}',
           f'{early:.2f} {unit}', late / early, 'at most', 1.5, 'times')


def bench_pages():
    cards = [race_plain_card(), race_card(lengthen(500), 9), race_card(lengthen(5000), 3)]
    for card in cards[1:]:
        report_ratio(f'`card`, {card.pages:,} pages, in {card.memory:.0f} MiB', card.ours,
                     card.baseline, 1.5)
    report_growth('Time', cards, lambda card: getattr(card.ours, CLOCK) * 1000, 'ms')
    report_growth('Memory', cards, lambda card: card.memory * 1024, 'KiB')


def bench_large():
    with open('large.bin', 'wb') as file:
        file.write(b'\0data\0'.ljust(MIB))
        for _ in range(255):
            file.write(os.urandom(MIB))
    baseline = ['openssl', 'dgst', '-engine', 'gost', '-md_gost12_512', 'large.bin']
    digest = run(*baseline).split()[-1]
    signatures = [f'large-{number}.p7s' for number in range(10)]
    for number, signature in enumerate(signatures):
        run('ddcard-testca', 'issue', 'ca', f'signer{number}')
        sign(f'signer{number}', '--digest', digest, '-o', signature)

    verify = {count: ['ddcard', 'verify', f'large-{count}.pdf'] for count in (1, 10)}
    for count, command in verify.items():
        run('ddcard', 'card', 'large.bin', *signatures[:count], '-o', command[-1])
    *ours, theirs = race(3, *verify.values(), baseline)
    for (count, command), times in zip(verify.items(), ours):
        work = f'`verify`, 256 MiB, {count} signature{"s" * (count > 1)}'
        report_ratio(work, times, theirs, 1.25)
        report_peak(work, command, 100)


def bench_many():
    os.mkdir('letters')
    for number in range(1000):
        with open(f'letters/{number}.txt', 'w') as file:
            file.write(f'Letter {number}\n' + 'We confirm that the goods were received.\n' * 25)
    sign('person', 'letters', '-o', 'cards/')
    cards = glob.glob('cards/*')
    assert len(cards) == run('ddcard', 'verify', 'cards', '--json').count('\n') == 1000
    work = bare_checks.Work(cards)
    one, two, bare, bare_two = race(5, *(['ddcard', 'verify', 'cards', '-j', jobs] for jobs in '12'),
                                    work.run, lambda: work.run(2))
    report_ratio(f'`verify`, 1,000 cards, against their {len(work.checks):,} checks', one, bare, 2)
    report(f'The same, two jobs against one (the bare checks gain {bare.elapsed / bare_two.elapsed:.2f})',
           show(two), show(one), one.elapsed / two.elapsed, 'at least', 1.7, 'times')


def bench_crl():
    sign('person', 'a.pdf', '--format', 'cades', '-o', 'crl.p7s', faults=('ocsp-down', 'crl-huge'))
    commands = {'card': ['ddcard', 'card', 'a.pdf', 'crl.p7s', '-o', 'crl.pdf', '--force'],
                'verify': ['ddcard', 'verify', 'crl.pdf']}
    size = f'{os.path.getsize("crl.p7s") / 1e6:.0f} MB'
    baseline = ['openssl', 'dgst', '-engine', 'gost', '-md_gost12_512', 'crl.p7s']
    *ours, theirs = race(3, *commands.values(), baseline)
    for (name, command), times in zip(commands.items(), ours):
        work = f'`{name}`, a CRL of 400,000 entries ({size})'
        report(work, show(times), show(theirs), getattr(times, CLOCK), 'at most', 2, 's')
        report_peak(work, command, 300)


def prepare(programs, document):
    if not os.path.isfile(document):
        sys.exit(f'{document} is absent. Name a PDF: make bench BENCH_DOCUMENT=FILE')
    if not shutil.which('time') or 'gost' not in subprocess.getoutput('openssl engine -t gost 2>&-'):
        sys.exit('The baselines need packages: scripts/install-packages check bench')
    os.environ.update(PATH=f'{programs}:{os.environ["PATH"]}', DDCARD_LOOPBACK_ONLY='1',
                      DDCARD_CONFIG=os.path.abspath('ca/ddcard.conf'))
    shutil.copyfile(document, 'a.pdf')
    run('ddcard-testca', 'init', 'ca', '--no-token')
    run('ddcard-testca', 'issue', 'ca', 'rsa', '--algorithm', 'rsa', '--role', 'head')
    with pikepdf.new() as overlay:
        overlay.add_blank_page(page_size=(595, 842)).Contents = overlay.make_stream(
            b'20 20 555 802 re S')
        overlay.save('overlay.pdf')


def describe_machine():
    with open('/proc/cpuinfo') as file:
        model = re.search(r'model name\s*: (.*)', file.read())
    return (f'{model[1] if model else os.uname().machine}, {os.cpu_count()} processors, '
            f'load {os.getloadavg()[0]:.1f} at the start; {run("qpdf", "--version").splitlines()[0]}, '
            f'{" ".join(run("openssl", "version").split()[:2])}.\n'
            f'Times are elapsed, with processor time in brackets. Figures are of {CLOCK} time.')


def main(programs, document, *rows):
    benches = {'card': bench_card, 'pages': bench_pages, 'large': bench_large, 'many': bench_many,
               'crl': bench_crl}
    if not benches.keys() >= set(rows):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        folder = os.environ.get('BENCH_FOLDER', scratch)
        os.makedirs(folder, exist_ok=True)
        os.chdir(folder)
        prepare(programs, document)
        print(describe_machine(), end='\n\n')
        print('| Work | ddcard | Baseline | Figure | Target | Holds |\n|---|---|---|---|---|---|')
        for row in rows or benches:
            benches[row]()
    sys.exit(f'\nMissed: {"; ".join(misses)}' if misses else 0)


main(*sys.argv[1:])
