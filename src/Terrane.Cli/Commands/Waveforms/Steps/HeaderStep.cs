using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class HeaderStep : IFlowStep
{
    private static readonly Setting<HeaderFormula> Formulas = Setting.Custom(
        "set", "Formulas that are applied in order, such as \"receiver_x = source_x + 25 * channel\", in metres and seconds.",
        "FORMULA", text => new HeaderFormula(text)).Repeatable().Required();

    public string Op => "header";

    public string Description => "Compute fields of the trace headers from other fields.";

    public IEnumerable<Setting> Keys => [Formulas];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var formulas = keys.All(Formulas);
        Trace Changed(Trace trace) => formulas.Aggregate(trace, (changed, formula) => formula.Apply(changed));
        flow.Opening = [.. flow.Opening.Select(Changed)];
        return Stage.EachTrace(Changed);
    }
}
