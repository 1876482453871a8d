namespace Terrane.Tomography;

internal static class Tune
{
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable("T_" + name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;
    public static void Log(string text) { if (Get("LOG", 0) > 0) Console.Error.WriteLine($"[{System.Diagnostics.Process.GetCurrentProcess().TotalProcessorTime.TotalSeconds:F2}] " + text); }
}
