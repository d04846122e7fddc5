# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for strmatch(1).

_strmatch_options() {
	local entry='--string --hex-string --as'
	local lists='--except --subdomains --skip-bad'
	local search="$entry $lists --patterns --icase --from --to --count --context --raw"

	case $1 in
	find) echo "$search --algo --hello --all" ;;
	locate) echo "$search" ;;
	absent) echo --alphabet --raw ;;
	check) echo "--sets --patterns --as $lists --summary" ;;
	suggest) echo --match --spare --min-length --coverage --list ;;
	optimize) echo --sets --keep-counters --leave ;;
	'set load') echo "--as $lists --min-size --counters" ;;
	'set add' | 'set del') echo "$entry" ;;
	'set test') echo --as ;;
	'set list') echo --counters ;;
	'set destroy') echo --unused --all ;;
	'watch add') echo --hello --tcp --udp --if-mark --mask --replace ;;
	'watch del') echo --all ;;
	esac
	echo --json --help --version
}

# Whether no word before the current one is a set's name, rather than an option or its value.
_strmatch_lacks_name() {
	local i

	for ((i = 3; i < COMP_CWORD; i++)); do
		[[ ${COMP_WORDS[i]} == [-=]* ||
			${COMP_WORDS[i - 1]} =~ ^(=|--as|--string|--hex-string|--except|--min-size)$ ]] ||
			return 1
	done
}

# Only root gets an answer. Asking would load the module, which a tab key must not do.
_strmatch_sets() {
	[[ -d /sys/module/strmatch ]] || return 0
	"${COMP_WORDS[0]}" set list 2>/dev/null | awk 'NR > 1 { print $1 }'
}

# A watch's name comes first, and is new unless it replaces one. Then come its sets.
_strmatch_watch_words() {
	local i

	for ((i = 3; i < COMP_CWORD; i++)); do
		[[ ${COMP_WORDS[i]} == [-=]* ||
			${COMP_WORDS[i - 1]} =~ ^(=|--tcp|--udp|--if-mark|--mask)$ ]] && continue
		[[ ${COMP_WORDS[2]} != add ]] || _strmatch_sets
		return 0
	done
	[[ -d /sys/module/strmatch_watch ]] || return 0
	"${COMP_WORDS[0]}" watch list 2>/dev/null | awk '$2 ~ /^--/ { print $1 }'
}

# An empty reply falls back to file names, by "complete -o default".
_strmatch() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local command=${COMP_WORDS[1]} words

	# Bash makes three words of --option=value.
	if [[ $current == = ]]; then
		current=
	elif [[ $previous == = ]]; then
		previous=${COMP_WORDS[COMP_CWORD - 2]}
	fi
	[[ $command == set || $command == watch ]] && command+=" ${COMP_WORDS[2]-}"

	COMPREPLY=()
	if ((COMP_CWORD == 1)); then
		words='find locate absent check suggest optimize set watch --help --version'
	elif [[ $command == set\ * ]] && ((COMP_CWORD == 2)); then
		words='load add del test list destroy save restore --help --version'
	elif [[ $command == watch\ * ]] && ((COMP_CWORD == 2)); then
		words='add del list monitor --help --version'
	elif [[ $command == watch\ * && $current != -* ]]; then
		compopt +o default 2>/dev/null
		[[ $previous =~ ^--(tcp|udp|if-mark|mask)$ ]] && return 0
		words=$(_strmatch_watch_words)
	elif [[ $previous == --algo ]]; then
		words='fast twoway rf rc dawg'
	elif [[ $previous == --as ]]; then
		words='pattern dns tls http'
	elif [[ $previous =~ ^--(string|hex-string|from|to|alphabet|min-(length|size)|coverage|leave)$ ]]; then
		compopt +o default 2>/dev/null
		return 0
	elif [[ $previous == --except ]]; then
		return 0
	elif [[ $current == -* ]]; then
		words=$(_strmatch_options "$command")
	elif [[ $command == set\ * && $command != 'set restore' ]] && _strmatch_lacks_name; then
		compopt +o default 2>/dev/null
		words=$(_strmatch_sets)
	else
		return 0
	fi
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _strmatch strmatch
