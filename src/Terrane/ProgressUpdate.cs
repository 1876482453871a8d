namespace Terrane;

/// <summary>How far a long computation has come.</summary>
public sealed class ProgressUpdate
{
    internal ProgressUpdate(string stage, double fraction, string? detail)
    {
        Stage = stage;
        Fraction = fraction;
        Detail = detail;
    }

    /// <summary>What is being done, such as "Inverting".</summary>
    public string Stage { get; }

    /// <summary>The part of this stage that is done, from 0 to 1.</summary>
    public double Fraction { get; }

    /// <summary>The latest news, such as the misfit so far.</summary>
    public string? Detail { get; }
}
