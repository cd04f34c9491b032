#compdef coordinator worker
# Completion of montevar's coordinator and worker, for zsh.
_montevar() {
	local -a answer
	answer=(${(f)"$(${${(Q)words[1]}/#\~/$HOME} __complete "${(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)"})
	case $answer[1] in
	files) compset -P 1 '--*='; _files ;;
	folders) compset -P 1 '--*='; _files -/ ;;
	words)
		shift answer
		answer=(${${answer//:/\\:}/$'\t'/:})
		_describe montevar answer
		;;
	esac
}
# As a file in $fpath, this is itself the body of a completion function.
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
	_montevar "$@"
else
	compdef _montevar coordinator worker
fi
