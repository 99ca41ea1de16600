"""What `solve` and `ph` share: their options, and a run that shows its progress."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from symssc._api.calls import deciding, end_by
from symssc._api.replacing import refuse_replacing
from symssc._cli.progress import Watcher
from symssc._cli.terminal import (
    Terminated,
    complain,
    divert,
    emit,
    hold,
    limit_time,
    on_endings,
    tell,
)
from symssc._files.output import OutputFile, refuse_overwriting
from symssc._scheduling.child import LimitReached
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.digits import decimal
from symssc._terms.errors import OptionError, shown
from symssc._terms.formula import Formula
from symssc._terms.options import CHOICES, Options, job_count
from symssc._terms.results import Result
from symssc._terms.spelling import Spelling

if TYPE_CHECKING:
    from symssc._cli.parser import Parser

_DRAWABLE = ("points", "orbits", "cubes")


class Arguments:
    """The options and their defaults, which a plain command has without any parsing."""

    engine: str | None = None
    canon = "auto"
    start: str | None = None
    coverage = "sat"
    proof: str | None = None
    proof_format = "ssc"
    timeout: float | None = None
    memory_limit: float | None = None
    jobs: int | str = 1
    scheduler: str | None = None
    checkpoint: str | None = None
    seed = 0
    draw: str | None = None
    assume: list[str] | None = None
    core: str | None = None
    target: int | None = None
    second_file: str | None = None
    no_symmetry = no_cp_sat = no_check = lenient = wcnf = False
    trace = json = quiet = verbose = exit_zero = False


def add_options(parser: Parser, engine: str, start: str) -> None:
    add = parser.add_argument
    add("--engine", choices=CHOICES["engine"], help=f"default: {engine}")
    add("--canon", choices=CHOICES["canon"], help="how `orbits` tells orbits apart")
    add("--start", choices=CHOICES["start"], help=f"where a stable set starts; default: {start}")
    add("--coverage", choices=CHOICES["coverage"], help="the test in `cubes`")
    add("--no-symmetry", action="store_true", help="do not look for symmetry")
    add("--proof", metavar="FILE", help="write a refutation's certificate")
    add("--proof-format", choices=CHOICES["proof_format"], help="default: ssc")
    parser.add_no_check()
    parser.add_timeout("give up after this long")
    parser.add_memory_limit()
    parser.add_jobs()
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler, or its file, to run the tasks on")
    add("--checkpoint", metavar="FILE", help="keep finished cubes here, and resume from them")
    add("--seed", type=int, metavar="N", help="one seed gives one result")
    parser.add_reading()
    add("--trace", action="store_true", help="print each step in the paper's notation")
    add("--draw", metavar="FILE", help="draw the stable set as PNG or SVG")
    add("--json", action="store_true", help="print one JSON object")
    add("--quiet", "-q", action="store_true", help="print only the answer")
    add("--verbose", "-v", action="store_true", help="say what is tried, and how it ends")
    add("--exit-zero", action="store_true", help="exit 0 for any answer, as make and CI expect")


def options_from(args: Arguments, engine: str, start: str) -> Options:
    """`engine` and `start` apply unless the user chose others."""
    engine = args.engine or engine
    if args.draw is not None and engine not in _DRAWABLE:
        raise OptionError(f"--draw needs one of the engines {', '.join(_DRAWABLE)}")
    return Options(
        engine=engine,
        canon=args.canon,
        start=args.start or (start if engine in _DRAWABLE else "search"),
        coverage=args.coverage,
        symmetry=not args.no_symmetry,
        proof=args.proof is not None,
        proof_format=args.proof_format,
        proof_path=args.proof,
        check=not args.no_check,
        jobs=job_count(args.jobs),
        scheduler=args.scheduler,
        checkpoint=args.checkpoint,
        seed=args.seed,
        trace=args.trace,
        verbose=args.verbose,
        target=args.target,
    )


class Deciding(Watcher):
    """One run from the command line."""

    def __init__(self, args: Arguments, options: Options, comment: str) -> None:
        super().__init__(quiet=args.quiet)
        self.result = Result()
        self.spelling = Spelling()
        self.fault: Exception | None = None  # that came after a solution
        self._shown: int | None = None  # in the last `o` line
        self._args, self._options, self._comment = args, options, comment

    def run(
        self,
        load: Callable[[], Formula],
        title: str,
        inputs: Sequence[str] = (),
        grid: tuple[int, int] | None = None,
    ) -> None:
        """A `grid` of pigeons and holes asks for all that the report of `ph` needs."""
        args, result = self._args, self.result
        limit_time(args.timeout)
        outputs = args.proof, args.core, args.draw
        refuse_overwriting(inputs, [*outputs, *self._options.checkpoint_files])
        refuse_replacing(args.proof, is_second_name=args.second_file is not None)
        divert(*outputs)
        decide = deciding(args.assume, args.core is not None)
        supervisor = Supervisor(args.timeout, args.memory_limit)
        with ExitStack() as stack:
            if args.draw is not None:
                from symssc._reports.figure import picture_format, rendered

                file_format = picture_format(args.draw)
                drawing = stack.enter_context(OutputFile(args.draw, supervisor.keep_time))
            core = None
            if args.core is not None:
                core = stack.enter_context(OutputFile(args.core, supervisor.keep_time))
            try:
                decide(
                    load,
                    self._options,
                    result,
                    args.proof,
                    supervisor,
                    self.listen,
                    keep_picture=bool(grid or args.draw),
                    self_check=bool(grid),
                )
                if result.status == "SAT":
                    on_endings(hold)
            except Terminated as ending:
                result.reason = self.reason_for(ending)
            except Exception as fault:
                if result.objective is None:
                    raise
                on_endings(hold)
                end_by(fault, result)
                self.fault = fault
            if core is not None and result._core is not None:
                from symssc._files.text import formula_text

                text = formula_text(result._core._assuming(result.failed_assumptions or ()))
                try:
                    core.write_whole(text)
                except LimitReached as limit:
                    complain("warning", f"stopped before the core was written: {limit}")
            if args.draw is not None and result._picture is None:
                complain("warning", "there is no stable set, so nothing was drawn")
            elif args.draw is not None and result._picture is not None:
                from symssc._reports.drawing import draw_stable_set

                title += ", its recovered constraints" * result.recovered
                figure = draw_stable_set(result._picture, result.clusters or 0, title, grid)
                drawing.write(rendered(figure, file_format))
                drawing.commit()

    def listen(self, kind: str, value: Any) -> None:
        super().listen(kind, value)
        args = self._args
        chatty = not args.json and not args.quiet
        if kind in ("trace", "verbose") and args.json:
            tell(value)
        elif kind in ("trace", "verbose"):
            emit(f"{self._comment}{value}\n")
        elif kind == "loaded":
            size, self.spelling = value
            if chatty and self._comment:
                emit(f"c {size}\n")
        elif kind == "bounds":
            self.show_objective()
            ends = (("best", self.result.objective), ("bound", self.result.bound))
            self.counts = {}
            self.place = ", ".join(f"{name} {shown(end)}" for name, end in ends if end is not None)
        elif kind == "resumed" and chatty:
            emit(f"{self._comment}resumed from the checkpoint, with {value} cubes finished\n")

    def show_objective(self) -> None:
        """Also at the end, since a signal may come between a solution and its line."""
        if (value := self.result.objective) not in (None, self._shown) and not self._args.json:
            emit(f"o {decimal(value or 0)}\n")
            self._shown = value
