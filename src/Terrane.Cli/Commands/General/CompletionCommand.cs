namespace Terrane.Cli;

internal sealed class CompletionCommand : ICommand
{
    private const string Ask = $"terrane {Completion.Request}";

    private static readonly Setting<string> Shell = Setting.Choice(
        "shell", "The shell. Each script begins by saying how to install it.", "bash", "zsh", "fish", "powershell").Argument();

    public string Path => "completion";

    public string Description => "Print the script that lets a shell complete commands and options.";

    public string Example => "terrane completion bash";

    public IEnumerable<Setting> Options => [Shell];

    public Output Output => Output.None;

    // Each script ends in a comment, where the carriage return that Windows adds does no harm.
    public void Run(Invocation run) => run.Lines.Add(run.Settings.Get(Shell) switch
    {
        "bash" => $$"""
            # Add to ~/.bashrc:  eval "$(terrane completion bash)"
            _terrane() {
              local candidate meaning
              COMPREPLY=()
              while IFS=$'\t' read -r candidate meaning; do
                [ -z "$candidate" ] || COMPREPLY+=("$candidate")
              done <<< "$({{Ask}} ":$2" "${COMP_WORDS[@]:1:COMP_CWORD-1}" 2>/dev/null)"
            }
            complete -o default -F _terrane terrane  # and files otherwise
            """,
        "zsh" => $$"""
            # Add to ~/.zshrc:  eval "$(terrane completion zsh)"
            _terrane() {
              local -a candidates
              candidates=(${(f)"$({{Ask}} ":$PREFIX" "${(@)words[2,CURRENT-1]}" 2>/dev/null)"})
              if (( $#candidates )); then
                candidates=(${${candidates%$'\t'}/$'\t'/:})
                _describe terrane candidates
              else
                compset -P '--*='
                _files
              fi
            }
            (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
            compdef _terrane terrane  # and files otherwise
            """,
        "fish" => $$"""
            # Run once:  terrane completion fish > ~/.config/fish/completions/terrane.fish
            function __terrane
                set -l partial (commandline -ct)
                set -l words (commandline -opc)
                set -e words[1]
                set -g __terrane_candidates ({{Ask}} ":$partial" $words 2>/dev/null)
                set -q __terrane_candidates[1]
            end
            complete -c terrane -e
            complete -c terrane -f -n __terrane -a '$__terrane_candidates'  # and files otherwise
            """,
        _ => $$"""
            # Add to $PROFILE:  terrane completion powershell | Out-String | Invoke-Expression
            Register-ArgumentCompleter -Native -CommandName terrane -ScriptBlock {
                param($partial, $line, $cursor)
                $started = @($line.CommandElements | Select-Object -Skip 1 | Where-Object { $_.Extent.StartOffset -lt $cursor })
                $words = @($started | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
                $whole = if ($started.Count -gt $words.Count) { $started[-1].Extent.Text } else { '' }
                {{Ask}} ":$whole" @words 2>$null | ForEach-Object {
                    $text, $meaning = $_ -split "`t"
                    $text = $text.Substring([Math]::Max(0, $whole.Length - $partial.Length))
                    [System.Management.Automation.CompletionResult]::new($text, $text, 'ParameterValue', "$meaning ")
                }
            }  # and files otherwise
            """,
    });
}
