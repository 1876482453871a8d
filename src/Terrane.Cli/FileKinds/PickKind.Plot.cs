using Terrane.Reports;

namespace Terrane.Cli;

internal sealed partial class PickKind
{
    public Figure Plot(IReadOnlyList<string> paths, Invocation run) => PickFigures.Of(PickOptions.Read(paths, run));
}
