using Terrane.Waveforms;

namespace Terrane.Masw;

/// <summary>One off-end record and all that came of it.</summary>
internal sealed record Sounding
{
    public Sounding(SpreadRecord record, Picking picking, double distance) =>
        (Record, Picking, Distance) = (record, picking, distance);

    /// <summary>The name of its gather, with the side and window where the gather gave several records.</summary>
    public string Name => Record.Name;

    /// <summary>Where the middle of its spread lies along the line, in m. On a line along x, this is x.</summary>
    public double Distance { get; }

    /// <summary>Why it was kept out of the section; null if it is in it.</summary>
    public string? Flag => Picking.Flag;

    /// <summary>Its shear-velocity profile; null if it is flagged.</summary>
    public ShearProfile? Profile { get; init; }

    /// <summary>Its traces, before they are conditioned.</summary>
    public SpreadRecord Record { get; }

    public Picking Picking { get; init; }

    public bool IsUserCurve { get; init; }

    public SurveyPoint Middle => Record.Middle;

    public IReadOnlyList<PickedCurve> Curves => Profile?.Curves ?? Picking.Curves;
}
