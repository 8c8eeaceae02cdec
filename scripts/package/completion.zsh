# Completes assay's command line in zsh.

_assay() {
    local kind
    local -a entries
    _assay_choose "$PREFIX" "${(@Q)words[1,CURRENT-1]}"
    compset -P 1 '--*='
    case $kind in
        files) _files ;;
        directories) _path_files -/ ;;
        words) _describe argument entries ;;
        list) _values -s , value $entries ;;
        *) return 1 ;;
    esac
}

_assay "$@"
