# Completion of montevar's coordinator and worker, for fish.
function __montevar
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    set -l program (string replace -r '^~' $HOME -- $words[1])
    command -q $program; or return
    set -l answer ($program __complete $words[2..] "$typed" 2>/dev/null)
    switch "$answer[1]"
        case files
            # For a command that it does not know, fish offers files.
            complete -C "__montevar_unknown $typed"
        case folders
            __fish_complete_directories "$typed" ''
        case words
            string join \n -- $answer[2..]
    end
end
complete -c coordinator -f -a '(__montevar)'
complete -c worker -f -a '(__montevar)'
