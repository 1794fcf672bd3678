//go:build !windows

package system

import "errors"

func printToParentConsole(string) error { return errors.ErrUnsupported }

func messageBox(string, bool) {}

// DisplayLanguage returns nothing, since only Windows keeps that apart from the locale.
func DisplayLanguage() string { return "" }
