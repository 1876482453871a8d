namespace Terrane.Tomography;

internal static class Tune
{
    public static long Evals, Nodes;
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable("T_" + name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;
    public static Action<string> Log { get; set; } = _ => { };
}
