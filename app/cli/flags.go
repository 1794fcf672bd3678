package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"alcance/app/setting"
)

// flagValue is a setting as a flag. Each use of a list's flag adds to it, after the first has replaced the default.
type flagValue struct {
	setting.Value
	used bool
	// typed is what was last given.
	typed string
}

func (f *flagValue) Set(s string) error {
	if _, isList := f.Value.(setting.List); isList && f.used {
		s = f.String() + "\n" + s
	}
	f.used, f.typed = true, s
	return f.Value.Set(s)
}

// addFlags gives command a flag for each field.
func addFlags(command *cobra.Command, fields setting.Fields) {
	command.Flags().SortFlags = false
	for _, field := range fields {
		usage := field.Help.String()
		if field.Unit != "" && field.Unit != "×" {
			usage += fmt.Sprintf(" [%s]", field.Unit)
		}
		_, isNumber := field.Value.(setting.Number)
		blank := field.Blank // which holds whatever the other flags are
		if blank.IsZero() {
			blank = field.IfBlank()
		}
		if isNumber && !blank.IsZero() && field.Value.String() == "" {
			usage += fmt.Sprintf(" (default: %s)", blank)
		}
		flag := command.Flags().VarPF(&flagValue{Value: field.Value}, field.Key, "", usage)
		switch value := field.Value.(type) {
		case setting.Switch:
			flag.NoOptDefVal = "true"
			if flag.DefValue == "false" {
				flag.DefValue = ""
			}
		case setting.List:
			flag.Usage += " (repeatable)"
			flag.DefValue = strings.ReplaceAll(flag.DefValue, "\n", " and ")
		case setting.Chooser:
			options := cobra.FixedCompletions(strings.Split(value.Type(), "|"), cobra.ShellCompDirectiveNoFileComp)
			_ = command.RegisterFlagCompletionFunc(field.Key, options) // it cannot fail for a flag just added
		}
	}
}
