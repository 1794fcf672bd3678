#!/bin/sh
# Prints the licences of Go and of every module that is linked into the two programs.
set -eu
GO=${GO:-go}

echo "The two programs contain the software and fonts below. GDAL and CBC have their own notices."
{
	echo "Go $("$GO" env GOVERSION) $("$GO" env GOROOT)"
	"$GO" list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' . ./app/cmd/alcance-cli | sort -u
} | while read -r name version folder; do
	# Modules keep the licences of the fonts and the C code that they bundle further down.
	depth=3
	[ "$name" != Go ] || depth=1
	licences=$(find "$folder/" -maxdepth $depth -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'unlicense*' -o -name 'OFL*' \) ! -name '*.go' | sort)
	if [ -z "$licences" ] && [ "$name" = Go ]; then
		licences=$("$GO" list -m -f '{{.Dir}}' golang.org/x/text)/LICENSE # the same text; distributions move Go's own
	elif [ -z "$licences" ]; then
		echo "$name has no licence file" >&2
		exit 1
	fi
	echo "$licences" | while read -r file; do
		printf '\n======== %s %s: %s\n\n' "$name" "$version" "$(basename "$file")"
		cat "$file"
	done
done
