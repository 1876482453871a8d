using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>The picks of a survey, in SI units, with whatever else their files said.</summary>
/// <param name="Picks">The picks, in the files' order.</param>
/// <param name="Coordinates">What the positions' X and Y mean.</param>
public sealed record PickSet(IReadOnlyList<Pick> Picks, Coordinates Coordinates = Coordinates.Cartesian)
{
    /// <summary>What was odd about the files, or left out of them.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The unit of the input's lengths, which results use too.</summary>
    internal Unit LengthUnit { get; init; } = Coordinates == Coordinates.Geographic ? Unit.Kilometre : Unit.Metre;

    /// <summary>The unit of the input's times, which a bare number in an option takes.</summary>
    internal Unit TimeUnit { get; init; } = Unit.Second;

    /// <summary>Whether the input gave elevations rather than depths, so that results should too.</summary>
    internal bool UsesElevation { get; init; }

    /// <summary>Points on the ground that the files list besides sources and receivers.</summary>
    internal IReadOnlyList<Position> Topography { get; init; } = [];

    /// <summary>What the format itself says its phase codes mean, such as "1" = "float:1".</summary>
    internal IReadOnlyDictionary<string, string> PhaseMeanings { get; init; } = new Dictionary<string, string>();

    /// <summary>A starting model that came with the picks.</summary>
    internal VelocityModel? StartingModel { get; init; }

    /// <summary>Headings of columns that mean nothing to us, and are carried along.</summary>
    internal IReadOnlyList<string> ExtraColumns { get; init; } = [];
}
