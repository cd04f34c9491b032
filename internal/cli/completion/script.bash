# Completion of montevar's coordinator and worker, for bash 4 or later.
_montevar() {
	local answer
	mapfile -t answer < <("${1/#\~/$HOME}" __complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" "$2" 2>/dev/null)
	COMPREPLY=()
	case ${answer[0]-} in
	files) compopt -o default ;;
	folders) compopt -o dirnames ;;
	words)
		answer=("${answer[@]:1}")
		COMPREPLY=("${answer[@]%%$'\t'*}")
		;;
	esac
}
complete -F _montevar coordinator worker
