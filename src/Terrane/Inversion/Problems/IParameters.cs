namespace Terrane.Inversion;

/// <summary>A point in the space of the unknowns. A workflow derives from it to carry the model that they stand for.</summary>
/// <param name="Values">The unknowns, within their bounds.</param>
/// <param name="Wanted">Those that were asked for, before bounds were kept. They give the same state again, to the bit.</param>
internal record ParameterState(double[] Values, double[] Wanted);

/// <summary>The vector that is solved for, and its bounds.</summary>
internal interface IParameters
{
    int Count { get; }

    /// <summary>The runs of unknowns that are of one kind, and so of one unit.</summary>
    Range[] Classes { get; }

    /// <summary>The state nearest to some values that keeps the bounds.</summary>
    ParameterState Realise(double[] wanted);

    /// <summary>Cuts back whatever part of a step goes further than a linearisation can be trusted.</summary>
    void Limit(double[] step);
}
