# bash completion for codex-bridge. The command itself supplies the candidates.
_codex_bridge() {
    local line=${COMP_LINE:0:COMP_POINT} candidate
    local -a words
    # COMP_WORDS is cut at = and :, which flags and model ids contain.
    read -ra words <<<"$line"
    [[ $line == *[[:space:]] ]] && words+=("")
    local typed=${words[${#words[@]}-1]}
    local kept=${typed%"$2"}
    COMPREPLY=()
    while IFS= read -r candidate; do
        if [[ $candidate == :files ]]; then
            compopt -o default 2>/dev/null
        else
            COMPREPLY+=("${candidate#"$kept"}")
        fi
    done < <("${1/#\~/$HOME}" __complete "${words[@]:1}" 2>/dev/null)
}
complete -F _codex_bridge codex-bridge
