# shellcheck shell=bash
# What bash and zsh share: it is written in what their languages have in common.
# shellcheck disable=SC2034 # The caller declares `kind` and `entries`, and reads them.

# _assay_look_up KEY: sets `kind`, and `entries` to words that may each end in ":DESCRIPTION".
_assay_look_up() {
    case $1 in
        # GENERATED
        *)
            kind=none
            return 1
            ;;
    esac
}

# _assay_ask PROGRAM COMMAND SED_SCRIPT
_assay_ask() {
    local word
    kind=words entries=()
    while read -r word; do
        entries+=("$word")
    done < <(ASSAY_CONFIG='' "${1/#\~\//$HOME/}" "$2" --format jsonl 2>/dev/null | sed -n "$3" | tr -d '"' | tr , '\n')
}

# _assay_choose CURRENT_WORD PROGRAM EARLIER_WORD...: sets `kind` and `entries` to what may stand here.
_assay_choose() {
    local current=$1 program=$2 word command='' option='' operand='' has_ended=''
    shift 2
    for word in "$@"; do
        if [[ -z $command ]]; then
            command=$word
        elif [[ -n $option ]]; then
            option=''
        elif [[ -n $has_ended || $word != -?* ]]; then
            operand=$word
        elif [[ $word == -- ]]; then
            has_ended=yes
        elif _assay_look_up "$command $word"; then
            option=$word
        fi
    done

    if [[ -z $command && $current == -* ]]; then
        kind=words entries=('--help:list the commands' '--version:show the versions')
    elif [[ -z $command ]]; then
        _assay_look_up 'help first'
    elif [[ -n $option ]]; then
        _assay_look_up "$command $option"
    elif [[ -z $has_ended && $current == --*=* ]]; then
        _assay_look_up "$command ${current%%=*}"
    elif [[ -z $has_ended && $current == -* ]]; then
        _assay_look_up "$command options"
    elif [[ -n $operand ]]; then
        _assay_look_up "$command after $operand" || _assay_look_up "$command more"
    else
        _assay_look_up "$command first"
    fi

    case $kind in
        rules) _assay_ask "$program" rules 's/^{"id":\("[^"]*"\).*/\1/p' ;;
        formats) _assay_ask "$program" formats 's/^{"name":\("[^"]*"\).*/\1/p' ;;
        types) _assay_ask "$program" formats 's/.*"mime_types":\[\([^]]*\)\].*/\1/p' ;;
    esac
}
