using System.Numerics;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>What a stage's filter is a function of, by SEED's letters A, B and D.</summary>
internal enum TransferVariable
{
    Radians,
    Hertz,
    Digital,
}

/// <summary>How much of a FIR filter is listed, by SEED's letters A, B and C.</summary>
internal enum FirSymmetry
{
    None,
    Odd,
    Even,
}

/// <summary>One stage of a response as StationXML or RESP states it, with null for whatever it leaves out.</summary>
internal sealed class StatedStage
{
    /// <summary>Each makes a filter, given the interval in seconds of the samples that enter the stage.</summary>
    private readonly List<Func<double, ResponseStage>> filters = [];

    private double? normalisedAt;
    private bool isTabulated;

    public string? InputUnit { get; set; }

    public double? Gain { get; set; }

    /// <summary>In Hz.</summary>
    public double? GainFrequency { get; set; }

    /// <summary>In Hz.</summary>
    public double? InputRate { get; set; }

    public double Decimation { get; set; } = 1;

    /// <summary>The seconds that the recorder has taken off its clock for the filter's delay.</summary>
    public double Correction { get; set; }

    public bool IsPolynomial { get; set; }

    /// <summary>Whether it cannot be evaluated without a sample rate.</summary>
    public bool IsDigital { get; private set; }

    public void AddRoots(TransferVariable variable, Complex[] zeros, Complex[] poles, double constant, double? frequency)
    {
        normalisedAt = frequency;
        IsDigital |= variable == TransferVariable.Digital && zeros.Length + poles.Length > 0;
        filters.Add(interval => new PoleZeroStage(zeros, poles, constant, Variable(variable, interval)));
    }

    public void AddCoefficients(TransferVariable variable, double[] above, double[] below, FirSymmetry symmetry = default)
    {
        if (symmetry != FirSymmetry.None)
            above = [.. above, .. above.Reverse().Skip(symmetry == FirSymmetry.Odd ? 1 : 0)];
        if (above.Length + below.Length == 0)
            return;

        // Recorders take the delay of a symmetric filter off their clocks, whether or not the metadata say so.
        bool isSymmetric = below.Length == 0 && above.SequenceEqual(above.Reverse());
        IsDigital |= variable == TransferVariable.Digital && Math.Max(above.Length, below.Length) > 1;
        filters.Add(interval => new CoefficientStage(
            above, below, Variable(variable, -interval), isSymmetric ? (above.Length - 1) * interval / 2 : Correction));
    }

    /// <param name="rows">In Hz and degrees, in any order.</param>
    public void AddTable(IEnumerable<(double Frequency, double Amplitude, double Phase)> rows)
    {
        if (rows.OrderBy(row => row.Frequency).ToArray() is not [_, ..] sorted)
            return;
        isTabulated = true;
        filters.Add(_ => new TabulatedStage(
            [.. sorted.Select(row => row.Frequency)], [.. sorted.Select(row => row.Amplitude)],
            [.. sorted.Select(row => row.Phase)]));
    }

    /// <summary>Its filters and its gain. The gain holds at a stated frequency, where the filters are scaled to one.</summary>
    /// <param name="interval">Of the samples that enter it, in seconds.</param>
    public IEnumerable<ResponseStage> Links(double interval)
    {
        var links = filters.ConvertAll(filter => filter(interval));
        double size = GainFrequency is not { } frequency || isTabulated || normalisedAt == frequency
            ? 1
            : links.Aggregate(1.0, (product, link) => product * link.At(frequency).Magnitude);
        return [.. links, new GainStage((Gain ?? 1) / (double.IsNormal(size) && size > 1e-9 ? size : 1))];
    }

    private static Func<double, Complex> Variable(TransferVariable variable, double interval) => variable switch
    {
        TransferVariable.Digital => frequency => Complex.FromPolarCoordinates(1, 2 * Math.PI * frequency * interval),
        TransferVariable.Hertz => frequency => new(0, frequency),
        _ => PoleZeroStage.Radians,
    };
}
