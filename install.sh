#!/bin/sh
# Installs, upgrades or removes codex-bridge under a prefix. It needs no root.
set -eu

CODEX_PACKAGE=@openai/codex@0.177.4
DEMO_PROMPT="List the files in the current directory, then tell me how many Markdown files exist"

usage() {
    cat <<'EOF'
Usage: install.sh [--prefix DIR] [--from SOURCE] [--demo]
       install.sh [--prefix DIR] --uninstall

  --prefix DIR    Where to install; ~/.local by default.
  --from SOURCE   A release archive (.tar.gz, a file or URL), a git URL or a checkout.
                  An archive with a platform in its name needs no Java.
                  By default, the folder that this script is in.
  --demo          Then have Codex answer a question through the scripted demo
                  provider, adding Codex under the prefix if none is on PATH.
  --uninstall     Remove codex-bridge; an installed copy of this script removes
                  its own install. Your settings stay.

Example: ./install.sh --demo
EOF
}

say() { printf 'install.sh: %s\n' "$*" >&2; }
fail() { say "$*"; exit 2; }

# need COMMAND NAME HOW_TO_GET_IT
need() { command -v "$1" >/dev/null 2>&1 || fail "$2 is missing. Get it with: $3"; }

# need_java SCRIPT: makes the Java that this script finds the one for all that follows.
need_java() {
    [ -f "$1" ] || return 0
    java=$(sh "$1") || exit 2
    case $java in */bin/java) export JAVA_HOME="${java%/bin/java}" ;; esac
}

# with_dots COMMAND...: runs it with its output in a log, of which a failure shows the end.
with_dots() {
    (while sleep 3 2>/dev/null && kill -0 $$ 2>/dev/null; do printf . >&2; done) >/dev/null &
    dots=$!
    status=0
    "$@" >"$work/log" 2>&1 </dev/null || status=$?
    kill "$dots" 2>/dev/null || true
    echo >&2
    [ $status = 0 ] || tail -n 30 "$work/log" >&2
    return $status
}

# Each of the next three sets $tree to an unpacked release.
build() {
    need_java "$1/packaging/find-java"
    need "${JAVA_HOME:+$JAVA_HOME/bin/}javac" "A Java compiler" "apt install default-jdk-headless (or install a release archive with --from)"
    need mvn Maven "apt install maven, dnf install maven, or brew install maven"
    say "building; the first time, Maven downloads for a few minutes"
    with_dots mvn -B -q -f "$1/pom.xml" -Dquick -Dmaven.test.skip -Djdeb.skip package || fail "the build failed, and nothing was changed."
    tree=$1/target/release/codex-bridge
}

clone() {
    need git git "apt install git, dnf install git, or brew install git"
    git clone --quiet --depth 1 -- "$1" "$work/source" || fail "cannot clone $1. Check the URL."
    build "$work/source"
}

unpack() {
    archive=$1
    case $archive in http://* | https://*)
        need curl curl "apt install curl, or download the archive yourself"
        archive=$work/release.tar.gz
        curl -fsSL -o "$archive" "$1" || fail "cannot download $1. Check the URL."
        curl -fsL -o "$archive.sha256" "$1.sha256" || rm -f "$archive.sha256"
        ;;
    esac
    [ -f "$archive" ] || fail "there is no file $archive."
    if [ -f "$archive.sha256" ]; then
        sum=$({ sha256sum || shasum -a 256; } <"$archive" 2>/dev/null)
        [ "${sum%% *}" = "$(cut -c 1-64 "$archive.sha256")" ] || fail "$1 does not match its checksum. Download it again."
    fi
    tar -xzf - -C "$work" <"$archive" || fail "$1 is not a whole tar.gz archive. Download it again."
    tree=$work/codex-bridge
}

fetch() {
    case $from in
    *.tar.gz | *.tgz) unpack "$from" ;;
    *://* | *@*:* | *.git) clone "$from" ;;
    *)
        if [ -f "$from/pom.xml" ]; then
            build "$from"
        elif [ -f "$from/lib/codex-bridge.jar" ]; then
            tree=$from
        else
            fail "$from is no checkout, archive or git URL of codex-bridge. Name one with --from."
        fi
        ;;
    esac
    [ -f "$tree/lib/codex-bridge.jar" ] || fail "$from does not hold codex-bridge."
}

# The files of a release that get a link under the prefix, one a line.
linked_files() { (cd "$1" && echo bin/codex-bridge && find share -type f); }

# The prefix may have been spelt through a link of its own when it was installed.
is_our_link() {
    target=$(readlink "$1" 2>/dev/null) || return 1
    case $target in "$home"/*) return 0 ;; esac
    [ -d "$home" ] && [ "$(cd "${target%/current/*}" 2>/dev/null && pwd -P)" = "$(cd "$home" && pwd -P)" ]
}

# The prefix of the install that this script is part of, if it is.
own_prefix() {
    for folder in "$(cd "$(dirname -- "$0")" && pwd)" "$(cd "$(dirname -- "$0")" && pwd -P)"; do
        case ${folder%/*} in */lib/codex-bridge) printf '%s/' "${folder%/lib/codex-bridge/*}" && return ;; esac
    done
}

with_home() { case $1 in \~ | \~/*) printf '%s' "$HOME${1#?}" ;; *) printf '%s' "$1" ;; esac; }

# Two installs at once would each delete the other's folder as an old one. The lock is a link to its owner's process id.
lock() {
    owner=$(readlink "$home/installing" || true)
    if [ -n "$owner" ] && ! kill -0 "$owner" 2>/dev/null; then rm -f "$home/installing"; fi
    ln -s $$ "$home/installing" 2>/dev/null ||
        fail "another install into $prefix is running. Try again when it has ended; if there is none, remove $home/installing."
    locked=$home/installing
}

# Every install gets a folder of its own, and one link switches to it once it is seen to work.
install() {
    if [ -e "$prefix/bin/codex-bridge" ] && ! is_our_link "$prefix/bin/codex-bridge"; then
        fail "$prefix/bin/codex-bridge was not put there by this script. Move it away, or choose another --prefix."
    fi
    if ! mkdir -p "$home" || [ ! -w "$home" ]; then fail "cannot write in $prefix. Choose another --prefix."; fi
    lock
    unfinished=$(mktemp -d "$home/release.XXXXXX")
    cp -R "$tree/." "$unfinished"
    chmod 755 "$unfinished"
    command=$(printf '%s' "$prefix/bin/codex-bridge" | sed 's/[\\"]/\\&/g; s/%/%%/g; s/[\\&|]/\\&/g')
    sed "s|/usr/bin/codex-bridge|$command|" "$tree/share/systemd/user/codex-bridge.service" >"$unfinished/share/systemd/user/codex-bridge.service"
    version=$("$unfinished/bin/codex-bridge" --version) ||
        fail "the new version does not start, and nothing was changed. $(cat "$tree/REQUIREMENTS.txt" 2>/dev/null)"
    "$unfinished/lib/train" || say "no start-up archive could be made, so codex-bridge will start more slowly."

    previous=$(readlink "$home/current" || true)
    release=${unfinished##*/}
    ln -sfn "$release" "$home/current"
    unfinished=
    linked_files "$home/current" | while IFS= read -r file; do
        mkdir -p "$prefix/${file%/*}"
        if [ -e "$prefix/$file" ] && ! is_our_link "$prefix/$file"; then
            say "left $prefix/$file as it is: it is not ours."
        else
            ln -sfn "$home/current/$file" "$prefix/$file"
        fi
    done
    # The previous release stays, since a running codex-bridge still loads classes from it.
    for old in "$home"/release.*; do
        case ${old##*/} in "$release" | "$previous") ;; *) rm -rf "$old" ;; esac
    done
    rm -f "$locked"
    locked=
    say "installed $version as $prefix/bin/codex-bridge"
}

uninstall() {
    [ -d "$home/current" ] || fail "codex-bridge is not installed under $prefix. Name its place with --prefix."
    linked_files "$home/current" | while IFS= read -r file; do
        if is_our_link "$prefix/$file"; then rm -f "$prefix/$file"; fi
    done
    rm -rf "$home"
    say "removed codex-bridge from $prefix. Your settings and conversations were kept."
}

has_codex() { command -v codex >/dev/null 2>&1 || [ -x "$home/codex/node_modules/.bin/codex" ]; }

need_npm() { need npm "Node.js with npm, which installs Codex," "apt install npm, dnf install nodejs, or brew install node"; }

demo() {
    if ! has_codex; then
        say "adding Codex under $home/codex"
        with_dots npm install --prefix "$home/codex" --loglevel=error --no-audit --no-fund --no-package-lock "$CODEX_PACKAGE" ||
            fail "npm could not install Codex, for the reason above. codex-bridge itself is installed."
    fi
    # The demo needs nothing from the network, so Codex's own calls home are off.
    "$prefix/bin/codex-bridge" run --provider demo -- -c analytics.enabled=false -c features.plugins=false \
        -c features.remote_plugin=false -c features.apps=false -c approval_policy=never \
        exec --skip-git-repo-check --ephemeral "$DEMO_PROMPT" </dev/null
}

prefix=
from=$(dirname -- "$0")
action=install
while [ $# -gt 0 ]; do
    case $1 in
    --prefix | --from)
        if [ $# -lt 2 ] || [ -z "$2" ]; then fail "$1 needs a value. See install.sh --help."; fi
        if [ "$1" = --prefix ]; then prefix=$2; else from=$2; fi
        shift
        ;;
    --prefix=?*) prefix=${1#*=} ;;
    --from=?*) from=${1#*=} ;;
    --demo | --uninstall) action=${1#--} ;;
    -h | --help) usage; exit 0 ;;
    *) fail "unknown argument $1. See install.sh --help." ;;
    esac
    shift
done
if [ -z "$prefix" ] && [ "$action" = uninstall ]; then prefix=$(own_prefix); fi
prefix=$(with_home "${prefix:-${HOME:-}/.local}")
from=$(with_home "$from")
case $prefix in /*) ;; *) prefix=$PWD/${prefix#./} ;; esac
prefix=${prefix%/}
home=$prefix/lib/codex-bridge

if [ "$action" = uninstall ]; then
    uninstall
    exit 0
fi
# Java separates the entries of a class path with colons.
case $prefix in *:*) fail "Java cannot run from a path with a colon. Choose another --prefix." ;; esac
if [ "$action" = demo ] && ! has_codex; then need_npm; fi

unfinished=
locked=
work=$(mktemp -d)
trap 'rm -rf "$work" ${unfinished:+"$unfinished"} ${locked:+"$locked"}' EXIT
trap 'exit 130' HUP INT TERM
fetch
[ -d "$tree/runtime" ] || need_java "$tree/lib/find-java"
install
if [ "$action" = demo ]; then
    demo
elif ! has_codex; then
    say "Codex is not on PATH. Install it with Node.js: npm install -g @openai/codex"
fi
case :$PATH: in
*":$prefix/bin:"*) ;;
*) say "$prefix/bin is not on PATH. Run this, and add it to your shell's profile:
  export PATH=\"$prefix/bin:\$PATH\"" ;;
esac
# bash and fish look under ~/.local/share by themselves; zsh looks only under /usr/local.
case ${SHELL:-}:$prefix in
*zsh:/usr/local) ;;
*zsh:*) say "for completion, add this to ~/.zshrc before compinit:
  fpath+=(\"$prefix/share/zsh/site-functions\")" ;;
esac
say "next, type one of these:
  codex-bridge demo    tries it with no key
  codex-bridge run     asks for a provider and its key"
