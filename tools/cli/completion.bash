# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for strmatch(1).

_strmatch_options() {
	local pattern='--string --hex-string --icase --from --to --count --context --raw'

	case $1 in
	find) echo "$pattern --algo" ;;
	locate) echo "$pattern --patterns" ;;
	absent) echo --alphabet --raw ;;
	suggest) echo --match --spare --min-length --coverage ;;
	esac
	echo --json --help --version
}

# An empty reply falls back to file names, by "complete -o default".
_strmatch() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words

	# Bash makes three words of --option=value.
	if [[ $current == = ]]; then
		current=
	elif [[ $previous == = ]]; then
		previous=${COMP_WORDS[COMP_CWORD - 2]}
	fi

	COMPREPLY=()
	if ((COMP_CWORD == 1)); then
		words='find locate absent check suggest --help --version'
	elif [[ $previous == --algo ]]; then
		words='fast twoway rf rc dawg'
	elif [[ $previous =~ ^--(string|hex-string|from|to|alphabet|min-length|coverage)$ ]]; then
		compopt +o default 2>/dev/null
		return 0
	elif [[ $current == -* ]]; then
		words=$(_strmatch_options "${COMP_WORDS[1]}")
	else
		return 0
	fi
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _strmatch strmatch
