using Spectre.Console;
using Spectre.Console.Rendering;

namespace Terrane.Cli;

/// <summary>The two streams of the process. Results go to the first; progress, warnings and errors to the second.</summary>
/// <param name="output">Standard output.</param>
/// <param name="errors">Standard error.</param>
/// <param name="interactive">Whether standard error is a screen, which can show colours and moving bars.</param>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool interactive)
{
    private readonly TextWriter errors = TextWriter.Synchronized(errors);
    private IAnsiConsole? screen;

    public TextWriter Output => output;

    /// <summary>Takes the progress in place of standard error, for a run that the workbench shows.</summary>
    public IProgress<ProgressUpdate>? Listener { get; init; }

    public bool IsInteractive => interactive;

    public void Print(string line) => output.WriteLine(Printable(line));

    /// <summary>A remark on standard error.</summary>
    public void Note(string message) => Say("", message, ConsoleColor.Gray);

    public void Warn(string message) => Say("warning: ", message, ConsoleColor.Yellow);

    public void Fail(string message) => Say("error: ", message, ConsoleColor.Red);

    /// <summary>Runs work under progress bars on a screen, and with a line now and then in a log.</summary>
    public T WithProgress<T>(bool show, Func<IProgress<ProgressUpdate>?, T> work) =>
        Listener is not null || !show ? work(Listener)
        : interactive ? ProgressBars.Run(Screen(), work) : work(new ProgressLog(Note));

    /// <summary>Text from a user's file must not be able to send commands to the terminal.</summary>
    private static string Printable(string text) =>
        string.Concat(text.Replace("\r\n", "\n").Select(letter =>
            (char.IsControl(letter) && letter is not ('\n' or '\t'))
            || letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069')
                ? '\uFFFD'
                : letter));

    private void Say(string label, string message, ConsoleColor colour)
    {
        if (interactive)
            Show(label, Printable(message), colour);
        else
            errors.WriteLine(label + Printable(message));
    }

    private void Show(string label, string message, ConsoleColor colour) =>
        Screen().Write(new Unwrapped(label, message, Color.FromConsoleColor(colour)));

    // Left to itself, Spectre judges standard error by whether standard output is redirected.
    private IAnsiConsole Screen() => screen ??= AnsiConsole.Create(new()
    {
        Out = new AnsiConsoleOutput(errors),
        Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
        Interactive = InteractionSupport.Yes,
    });

    /// <summary>A line that the screen may fold but Spectre does not, so that a path in it can be copied whole.</summary>
    private sealed class Unwrapped(string label, string message, Color colour) : Renderable
    {
        protected override IEnumerable<Segment> Render(RenderOptions options, int maxWidth) =>
        [
            // The line is written where a bar was, and may be the shorter of the two.
            Segment.Control(options.Ansi ? "\e[K" : ""),
            new(label, new Style(colour, decoration: Decoration.Bold)),
            new(message),
            Segment.LineBreak,
        ];
    }
}
