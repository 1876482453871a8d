using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Reflection;

/// <summary>The value of a step's key.</summary>
internal abstract record FlowValue
{
    public static implicit operator FlowValue(bool value) => new Flag(value);

    /// <summary>
    /// Times, which are given in seconds. Like the other amounts, they are rounded as a person would type them.
    /// </summary>
    public static FlowValue Time(params double[] seconds) => Of(Unit.Millisecond, seconds);

    public static FlowValue Speed(params double[] metresPerSecond) => Of(Unit.MetrePerSecond, metresPerSecond, digits: 3);

    /// <param name="unit">The unit to state them in; null for plain numbers.</param>
    /// <param name="values">In SI.</param>
    /// <param name="digits">How many are significant.</param>
    public static FlowValue Of(Unit? unit, double[] values, int digits = 2) =>
        new Amounts([.. values.Select(value => new Quantity(Nice.Digits(unit?.FromSi(value) ?? value, digits), unit))]);

    /// <summary>A file beside the flow.</summary>
    internal sealed record FileName(string Name) : FlowValue;

    internal sealed record Flag(bool IsSet) : FlowValue;

    internal sealed record Amounts(IReadOnlyList<Quantity> Values) : FlowValue;
}

/// <summary>One step of a flow.</summary>
/// <param name="Op">Its kind.</param>
/// <param name="Purpose">What it is there for, in a sentence.</param>
/// <param name="Keys">Those that differ from the step's defaults.</param>
internal sealed record FlowStep(string Op, string Purpose, IReadOnlyList<(string Key, FlowValue Value)> Keys);

/// <summary>A step that a flow does without.</summary>
/// <param name="What">Its name in words.</param>
/// <param name="Why">A sentence.</param>
/// <param name="IsLoss">Whether the section is likely to be the worse for it, so that the user must be warned.</param>
internal sealed record Omission(string What, string Why, bool IsLoss = false);

/// <summary>Processing steps in their order, and what was left out.</summary>
internal sealed record ProcessingFlow(IReadOnlyList<FlowStep> Steps, IReadOnlyList<Omission> Omissions);
