using System.Collections.Immutable;

namespace Terrane.Earth;

/// <summary>What the Z axis of a layer's grid measures.</summary>
internal enum VerticalAxis
{
    /// <summary>Depth below the datum, m.</summary>
    Depth,

    /// <summary>Depth below the layer's top, m: the grid hangs from it.</summary>
    BelowTop,

    /// <summary>The fraction of the way from the layer's top (0) to its base (1): the grid stretches between them.</summary>
    Fraction,
}

/// <summary>One smooth layer: values at the nodes of its own grid, trilinear between them and level beyond them.</summary>
/// <param name="Grid">The nodes, in the model's local frame.</param>
/// <param name="Vertical">What the grid's Z axis measures.</param>
/// <param name="Fields">Node values under the names in <see cref="Field"/>. Velocities are positive and finite at every
/// node.</param>
internal sealed record Layer(Grid Grid, VerticalAxis Vertical, ImmutableSortedDictionary<string, float[]> Fields)
{
    /// <summary>Water keeps its velocity in an inversion, and carries P whatever the wave in the rock.</summary>
    public bool IsWater { get; init; }

    public static Layer Of(Grid grid, VerticalAxis vertical, float[] velocity, Wave wave = Wave.P) =>
        new(grid, vertical, Field.None.Add(Field.Of(wave), velocity));

    public static Layer Uniform(double velocity, Wave wave = Wave.P) =>
        Of(new Grid(Axis.Constant, Axis.Constant, Axis.Constant), VerticalAxis.Depth, [(float)velocity], wave);

    public static Layer Water(double velocity = 1500) => Uniform(velocity) with { IsWater = true };

    /// <summary>The velocities at which a wave crosses this layer; null if the model does not give them.</summary>
    public float[]? Velocity(Wave wave) => Fields.GetValueOrDefault(Field.Of(IsWater ? Wave.P : wave));

    public Layer With(string field, float[] values) => this with { Fields = Fields.SetItem(field, values) };
}
