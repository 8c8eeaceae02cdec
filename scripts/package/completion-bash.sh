# shellcheck shell=bash
# Completes assay's command line in bash, with the help of bash-completion.

_assay() {
    # shellcheck disable=SC2034 # _init_completion sets these.
    local cur prev words cword kind entries=() entry listed=''
    _init_completion -n =: || return
    _assay_choose "$cur" "${words[@]:0:cword}"
    [[ $cur != --*=* ]] || cur=${cur#*=}
    case $kind in
        files) _filedir ;;
        directories) _filedir -d ;;
        words | list)
            [[ $kind != list || $cur != *,* ]] || listed=${cur%,*},
            for entry in "${entries[@]%%:*}"; do
                [[ $listed$entry != "$cur"* || ,$listed == *",$entry,"* ]] || COMPREPLY+=("$listed$entry")
            done
            ;;
    esac
}

complete -F _assay assay
