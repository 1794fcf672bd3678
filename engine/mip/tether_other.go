//go:build !linux && !windows

package mip

import "os/exec"

// A tether ties a solve's process and folder to this program. On this system it cannot, so both outlast a program that
// is killed outright.
type tether struct{}

func newTether(string) tether { return tether{} }

func (tether) run(cmd *exec.Cmd) error { return cmd.Run() }

func (tether) release() {}
