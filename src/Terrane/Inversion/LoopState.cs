using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Where an inversion stands after a pass of its loop: with its rule's own state, all that it needs to go on.</summary>
/// <param name="Values">The unknowns whose fit the next step starts from.</param>
/// <param name="History">The iterations so far.</param>
internal sealed record LoopState(double[] Values, Iteration[] History)
{
    /// <summary>The part of the last step that was taken.</summary>
    public double StepLength { get; init; } = 1;

    /// <summary>The last unknowns that met the target; empty if none has.</summary>
    public double[] OnTarget { get; init; } = [];

    /// <summary>The length of the history when they did.</summary>
    public int OnTargetCount { get; init; }

    /// <summary>Whether the rule has said to stop.</summary>
    public bool IsDone { get; init; }

    /// <summary>The state that <see cref="Pack"/> saved. The rule is put back as it was then.</summary>
    public static LoopState Unpack(byte[] saved, IUpdateRule rule)
    {
        using var reader = Packing.Reader(saved);
        double[] values = reader.ReadValues<double>();
        var history = reader.ReadMany(one => new Iteration(
            one.ReadInt32(), one.ReadDouble(), one.ReadDouble(), one.ReadDouble(), one.ReadDouble(), one.ReadInt32()));
        rule.Memory = reader.ReadValues<double>();
        return new(values, history)
        {
            StepLength = reader.ReadDouble(),
            IsDone = reader.ReadBoolean(),
            OnTargetCount = reader.ReadInt32(),
            OnTarget = reader.ReadBoolean() ? values : reader.ReadValues<double>(),
        };
    }

    public byte[] Pack(IUpdateRule rule) => Packing.Bytes(writer =>
    {
        writer.WriteValues<double>(Values);
        writer.WriteMany(History, step =>
        {
            writer.Write(step.Number);
            Array.ForEach([step.Rms, step.Chi2, step.Smoothing, step.Roughness], writer.Write);
            writer.Write(step.Traced);
        });
        writer.WriteValues<double>(rule.Memory);
        writer.Write(StepLength);
        writer.Write(IsDone);
        writer.Write(OnTargetCount);
        writer.Write(OnTarget == Values);
        if (OnTarget != Values)
            writer.WriteValues<double>(OnTarget);
    });
}
