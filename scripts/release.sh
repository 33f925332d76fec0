#!/usr/bin/env bash
# Builds static release archives into dist/, with completions, man pages and SHA256SUMS.
#
#   scripts/release.sh [SYSTEM/ARCH ...]     default: Linux, macOS and Windows on amd64 and arm64
#
# VERSION names the release; without it, git describes the commit. It needs go, git, tar and zip.
set -euo pipefail
cd "$(dirname "$0")/.."

targets=("$@")
[ $# -gt 0 ] || targets=({linux,darwin,windows}/{amd64,arm64})
for target in "${targets[@]}"; do
	if ! go tool dist list | grep -xF -- "$target" >/dev/null; then
		echo "$target is not a target such as linux/amd64" >&2
		exit 2
	fi
done

version=${VERSION:-$(git describe --tags --always --dirty)}
commit=$(git rev-parse HEAD)
stamp="-X main.version=$version -X main.commit=$commit"
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)} # the date in the man pages
export SOURCE_DATE_EPOCH CGO_ENABLED=0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/common/completions" "$work/common/man" "$work/dist"

go build -trimpath -o "$work/host.exe" ./cmd/rrconv
"$work/host.exe" completion bash >"$work/common/completions/rrconv.bash"
"$work/host.exe" completion zsh >"$work/common/completions/_rrconv"
"$work/host.exe" completion fish >"$work/common/completions/rrconv.fish"
"$work/host.exe" completion powershell >"$work/common/completions/rrconv.ps1"
go run -trimpath -tags man -ldflags "$stamp" ./cmd/rrconv "$work/common/man"
git ls-files -z README.md 'LICENSE*' docs testdata/sample.rr2 | tar -c --null -T - -f - | tar -x -C "$work/common" -f -

for target in "${targets[@]}"; do
	system=${target%/*} arch=${target#*/}
	name=rrconv-$version-$system-$arch
	cp -R "$work/common" "$work/$name"
	GOOS=$system GOARCH=$arch go build -trimpath -ldflags "-s -w $stamp" -o "$work/$name/" ./cmd/rrconv
	if [ "$system" = windows ]; then
		(cd "$work" && zip -qrX "dist/$name.zip" "$name")
	else
		tar -czf "$work/dist/$name.tar.gz" -C "$work" "$name"
	fi
done

checksum=(sha256sum)
command -v sha256sum >/dev/null || checksum=(shasum -a 256)
(cd "$work/dist" && "${checksum[@]}" rrconv-* >SHA256SUMS)
rm -rf dist
mv "$work/dist" dist
ls dist
