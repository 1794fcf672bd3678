//go:build !windows

package system

import "errors"

func printToParentConsole(string) error { return errors.ErrUnsupported }

func messageBox(string, bool) {}
