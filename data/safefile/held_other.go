//go:build !windows

package safefile

// Only on Windows does an open file keep other programs out, or a name break rules.

func isHeld(error) bool { return false }

func isMisnamed(error) bool { return false }

func checkNotOpen(string) error { return nil }
