package smtlib

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/sexp"
)

type options struct {
	printSuccess, produceCores, produceAssertions, dumpModels bool

	priority driver.Priority
	timeout  time.Duration
	steps    int64
	values   map[string]string // of every option that can be read back
}

func defaultOptions(config Config) options {
	return options{timeout: config.Timeout, steps: config.Steps, values: map[string]string{}}
}

// defaultValue returns the initial value of an option, or "" if the option is not known.
func defaultValue(name string) string {
	switch name {
	case ":produce-models", ":model", ":model.completion", ":model_validate", ":produce-assignments", ":produce-unsat-assumptions",
		":rewriter.hi_div0":
		return "true"
	case ":print-success", ":produce-unsat-cores", ":unsat_core", ":produce-assertions", ":interactive-mode",
		":global-declarations", ":global-decls", ":produce-proofs", ":smtlib2_compliant", ":auto_config", ":dump_models":
		return "false"
	case ":random-seed", ":verbosity", ":timeout", ":opt.timeout", ":rlimit", ":reproducible-resource-limit":
		return "0"
	case ":regular-output-channel":
		return `"stdout"`
	case ":diagnostic-output-channel":
		return `"stderr"`
	case ":opt.priority":
		return "lex"
	case ":opt.maxsat_engine":
		return "maxres"
	}
	return ""
}

// optionName returns the spelling of an option here. Z3 takes - and _ for the same.
func optionName(keyword string) string {
	if dashed := strings.ReplaceAll(keyword, "_", "-"); defaultValue(dashed) != "" {
		return dashed
	}
	return strings.ReplaceAll(keyword, "-", "_")
}

// isTuning reports whether an option changes only the speed of Z3 or cvc5, their checks or their layout.
func isTuning(name string) bool {
	module, parameter, _ := strings.Cut(name, ".")
	switch module {
	case ":opt", ":smt", ":sat", ":nlsat", ":parallel", ":rewriter", ":model", ":model_evaluator", ":pp", ":tactic", ":nnf", ":combined_solver":
		return parameter != "decimal" && parameter != "bv_literals"
	case ":incremental", ":type_check", ":well_sorted_check", ":warning", ":verbose", ":model_compress", ":memory_max_size":
		return true
	}
	return false
}

// preset sets options that are given as name=value.
func (in *interpreter) preset(options []string) error {
	for _, option := range options {
		name, value, _ := strings.Cut(option, "=")
		e, err := sexp.NewReader(strings.NewReader("(:" + name + " " + value + "\n)")).Read()
		if err != nil || e.Len() != 2 || !supports(e.Items()) {
			return fmt.Errorf("unsupported option %s", option)
		}
		if err := in.setOption(e, e.Items()); err != nil {
			return withoutPosition(err)
		}
	}
	return nil
}

// supports reports whether an option can be set.
func supports(option []sexp.Expr) bool {
	name := optionName(option[0].Text())
	if name == ":produce-proofs" || name == ":proof" {
		return !option[1].Is("true")
	}
	return defaultValue(name) != "" || isTuning(name)
}

func (in *interpreter) setOption(_ sexp.Expr, args []sexp.Expr) error {
	name, value := optionName(args[0].Text()), args[1]
	initial := defaultValue(name)
	number, numberErr := strconv.ParseUint(value.Text(), 10, 62)
	switch {
	case args[0].Kind() != sexp.Keyword:
		return args[0].Errorf("expected a keyword, found %s", brief(args[0]))
	case !supports(args):
		in.reply("unsupported")
		return nil
	case (initial == "true" || initial == "false") && !value.Is("true") && !value.Is("false"):
		return value.Errorf("option %s takes true or false", name)
	case initial == "0" && numberErr != nil:
		return value.Errorf("option %s takes a numeral", name)
	}
	if err := in.applyOption(name, value, int64(number)); err != nil {
		return err
	}
	in.options.values[name] = value.String()
	return nil
}

func (in *interpreter) applyOption(name string, value sexp.Expr, number int64) error {
	switch o := &in.options; name {
	case ":print-success", ":smtlib2_compliant":
		o.printSuccess = value.Is("true")
	case ":produce-unsat-cores", ":unsat_core":
		o.produceCores = value.Is("true")
	case ":produce-assertions", ":interactive-mode":
		o.produceAssertions = value.Is("true")
	case ":rewriter.hi_div0":
		in.openDivision = value.Is("false")
	case ":dump_models":
		o.dumpModels = value.Is("true")
	case ":global-declarations", ":global-decls":
		in.globalNames = value.Is("true")
	case ":timeout", ":opt.timeout":
		o.timeout = time.Duration(min(number, math.MaxUint32)) * time.Millisecond
	case ":rlimit", ":reproducible-resource-limit":
		o.steps = number
	case ":regular-output-channel":
		return in.redirect(value)
	case ":opt.priority":
		priority, ok := map[string]driver.Priority{"lex": driver.Lex, "box": driver.Box, "pareto": driver.Pareto}[value.Text()]
		if !ok {
			return value.Errorf("option %s takes lex, box or pareto", name)
		}
		o.priority = priority
	case ":opt.maxsat_engine":
		// Z3's other engines give the same optima, so the default may stand in for them.
		engines := map[string]maxsmt.Engine{"wmax": maxsmt.BranchAndBound, "fu_malik": maxsmt.FuMalik}
		in.config.Solver.MaxSMT = engines[value.Text()]
		in.problem.SetMaxSMT(in.config.Solver.MaxSMT)
	}
	return nil
}

func (in *interpreter) getOption(_ sexp.Expr, args []sexp.Expr) error {
	name := optionName(args[0].Text())
	switch value, set := in.options.values[name]; {
	case set:
		in.reply(value)
	case defaultValue(name) != "":
		in.reply(defaultValue(name))
	default:
		in.reply("unsupported")
	}
	return nil
}

// setLogic accepts every logic: what a script really uses decides whether it is refused.
func (in *interpreter) setLogic(_ sexp.Expr, args []sexp.Expr) error {
	if args[0].Kind() != sexp.Symbol {
		return args[0].Errorf("expected the name of a logic, found %s", brief(args[0]))
	}
	logic := args[0].Text()
	in.realNumerals = strings.HasSuffix(logic, "LRA") || strings.HasSuffix(logic, "NRA") || strings.HasSuffix(logic, "RDL")
	return nil
}

func (in *interpreter) setInfo(_ sexp.Expr, args []sexp.Expr) error {
	if args[0].Kind() != sexp.Keyword {
		return args[0].Errorf("expected a keyword, found %s", brief(args[0]))
	}
	return nil
}

// A channel is where replies go.
type channel struct {
	writer io.Writer
	file   io.Closer // the writer, if the script named a file
	err    error
}

func (c *channel) writeLine(text string) {
	if c.err == nil {
		_, c.err = io.WriteString(c.writer, text+"\n")
	}
}

func (c *channel) close() {
	if c.file != nil {
		_ = c.file.Close() // every write has been checked, and none was buffered
	}
}

// redirect sends later replies to a standard stream, or appends them to a file.
func (in *interpreter) redirect(name sexp.Expr) error {
	next := channel{writer: in.config.Stdout}
	switch path := name.Text(); {
	case name.Kind() != sexp.String:
		return name.Errorf("expected a file name in quotes, found %s", brief(name))
	case path == "stdout":
	case path == "stderr":
		next.writer = in.config.Stderr
	case path == "/dev/null" || in.readOnly:
		next.writer = io.Discard
	case in.config.Open == nil:
		return name.Errorf("writing to files is not allowed here")
	default:
		file, err := in.config.Open(path)
		if err != nil {
			return name.Errorf("%v", err)
		}
		next.writer, next.file = file, file
	}
	in.out.close()
	in.out = next
	return nil
}
