package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/report"
)

// oneOf is the value of a flag that takes one of a few words.
type oneOf[T ~string] struct {
	value   *T
	allowed []T
}

// choiceFlag defines a flag whose default is the present *value.
func choiceFlag[T ~string](cmd *cobra.Command, value *T, name, usage string, allowed ...T) {
	cmd.Flags().Var(oneOf[T]{value, allowed}, name, usage+": "+join(allowed, ", "))
}

func (o oneOf[T]) Type() string   { return "NAME" }
func (o oneOf[T]) String() string { return string(*o.value) }

func (o oneOf[T]) Set(word string) error {
	if !slices.Contains(o.allowed, T(word)) {
		return fmt.Errorf("choose from %s", join(o.allowed, ", "))
	}
	*o.value = T(word)
	return nil
}

// someOf is the value of a flag that takes several of a few words, or "all".
type someOf[T ~string] struct {
	values  *[]T
	allowed []T
}

func choicesFlag[T ~string](cmd *cobra.Command, values *[]T, name, usage string, allowed ...T) {
	cmd.Flags().Var(someOf[T]{values, allowed}, name, usage+": all, "+join(allowed, ", "))
}

func (s someOf[T]) Type() string   { return "LIST" }
func (s someOf[T]) String() string { return join(*s.values, ",") }

func (s someOf[T]) Set(list string) error {
	for word := range strings.SplitSeq(list, ",") {
		switch word := T(strings.TrimSpace(word)); {
		case word == "all":
			*s.values = append(*s.values, s.allowed...)
		case slices.Contains(s.allowed, word):
			*s.values = append(*s.values, word)
		default:
			return fmt.Errorf("choose from all, %s", join(s.allowed, ", "))
		}
	}
	slices.Sort(*s.values)
	*s.values = slices.Compact(*s.values)
	return nil
}

func join[T ~string](words []T, separator string) string {
	parts := make([]string, len(words))
	for i, word := range words {
		parts[i] = string(word)
	}
	return strings.Join(parts, separator)
}

// shardValue is the value of --shard.
type shardValue report.Shard

func (s *shardValue) Type() string { return "I/N" }

func (s *shardValue) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

func (s *shardValue) Set(text string) error {
	i, n, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(i)
	count, countErr := strconv.Atoi(n)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return errors.New("write I/N with I from 1 to N, such as 2/4")
	}
	s.Index, s.Count = index, count
	return nil
}

// needArguments accepts from least to most arguments, or any number from least on if most is 0.
func needArguments(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most > 0 && len(args) > most {
			return fmt.Errorf("%s needs %s\nRun '%s --help' for usage", cmd.Name(), what, cmd.CommandPath())
		}
		return nil
	}
}
