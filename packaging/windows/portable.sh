#!/bin/sh
# Lists the packages that use no C code, nor import any that does, in their tests either.
set -eu
GOOS=windows CGO_ENABLED=1 "${GO:-go}" list -test -f '{{.ImportPath}} {{if .CgoFiles}}runtime/cgo{{end}} {{join .Deps " "}}' ./... |
	awk '{ sub(/(\.|_)test$/, "", $1); all[$1] } / runtime\/cgo( |$)/ { c[$1] } END { for (p in all) if (!(p in c)) print p }' | sort
