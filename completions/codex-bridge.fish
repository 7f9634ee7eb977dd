# fish completion for codex-bridge. The command itself supplies the candidates.
function __codex_bridge_complete
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    set -l candidates (codex-bridge __complete $words[2..] "$typed" 2>/dev/null)
    if test "$candidates[1]" = :files
        __fish_complete_path "$typed"
    else
        string join \n -- $candidates
    end
end
complete -c codex-bridge -f -a '(__codex_bridge_complete)'
