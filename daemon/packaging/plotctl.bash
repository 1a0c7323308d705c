# Commands and options come from --help, and devices and jobs from the daemon.
_plotctl() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices
    case $COMP_CWORD:$before:$word in
    1:*:[!-]* | 1:*:) choices=$("$1" --help | sed -n '/^Subcommands/,/^$/s/^  \([a-z][a-z-]*\) .*/\1/p') ;;
    *:-*:-* | *:[!-]*:-*) choices=$("$1" "${COMP_WORDS[1]}" --help 2>&1 | grep -o -- '--[a-z-]*') ;;
    *:-d:* | *:--device:*) choices=$("$1" devices 2>/dev/null | awk 'NR > 1 { print $1 }') ;;
    *:--set:*)
        choices=$("$1" "${COMP_WORDS[1]}" --help | sed -n 's/^  \([a-z-]*=\).*/\1/p')
        compopt -o nospace 2>/dev/null
        ;;
    *:--page:*) choices=$(echo {a3,a4,a5,letter,tabloid}{,-landscape}) ;;
    *:--fill:*) choices='outline hatch solid concentric spiral none' ;;
    *:--style:*) choices='wireframe outline shaded hatched' ;;
    *:--align:*) choices='left centre right' ;;
    *:--font:*) choices='sans bold serif italic script gothic' ;;
    2:pen:*) choices='up down' ;;
    2:machine:*) choices='name same replaced' ;;
    2:motors:*) choices=off ;;
    2:set:* | 2:remove:* | 2:test-figure:*) choices=$("$1" devices 2>/dev/null | awk 'NR > 1 { print $1 }') ;;
    2:plot:* | 2:text:* | 2:convert:* | 2:info:* | 2:setup:* | 2:add:*) return ;;
    2:*) choices=$("$1" jobs 2>/dev/null | awk 'NR > 1 { print $1 }') ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _plotctl plotctl
