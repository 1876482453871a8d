using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>One kind of step in a flow file. Every class that implements this is found and offered.</summary>
internal interface IFlowStep
{
    /// <summary>Its name after <c>op =</c>: lower case, with hyphens.</summary>
    string Op { get; }

    /// <summary>What it does, in one sentence.</summary>
    string Description { get; }

    IEnumerable<Setting> Keys { get; }

    /// <summary>Checks the keys and makes the stage. All steps are built, in order, before any trace is processed.</summary>
    Stage Build(SettingValues keys, FlowContext flow);
}
