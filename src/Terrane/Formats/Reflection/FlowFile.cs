using System.Security.Cryptography;
using System.Text;
using Terrane.Earth;
using Terrane.Reflection;

namespace Terrane.Formats;

/// <summary>
/// Writes a flow as TOML. Its first line holds a fingerprint of the rest, which shows whether it has been edited.
/// </summary>
internal static class FlowFile
{
    private const string Heading = "# Chosen from the data. Edit it, and run terrane process again. Fingerprint: ";

    public static string ToToml(ProcessingFlow flow)
    {
        var text = new StringBuilder();
        foreach (var omission in flow.Omissions)
            text.Append("# Left out: ").Append(omission.What).Append(". ").Append(omission.Why).Append('\n');
        foreach (var step in flow.Steps)
        {
            text.Append("\n# ").Append(step.Purpose).Append("\n[[step]]\nop = \"").Append(step.Op).Append("\"\n");
            foreach (var (key, value) in step.Keys)
                text.Append(key).Append(" = ").Append(Spelt(value)).Append('\n');
        }

        return $"{Heading}{Fingerprint(text.ToString())}\n{text}";
    }

    /// <summary>
    /// Whether there is such a file, and version 1.0 wrote it. That left no sign of whether it has been edited since.
    /// </summary>
    public static bool HasNoFingerprint(string path) => File.Exists(path)
        && File.ReadLines(path).FirstOrDefault() == "# Chosen from the data. Edit it, and give it to terrane process as --flow.";

    /// <summary>Whether there is such a file, and it is anything but a flow as it was written.</summary>
    public static bool IsEdited(string path) => File.Exists(path)
        && !(File.ReadAllText(path).ReplaceLineEndings("\n").Split('\n', 2) is [var first, var rest]
            && first == Heading + Fingerprint(rest));

    private static string Fingerprint(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 4);

    private static string Spelt(FlowValue value) => value switch
    {
        FlowValue.FileName(var name) => System.Text.Json.JsonSerializer.Serialize(name),
        FlowValue.Amounts([var one]) => Spelt(one),
        FlowValue.Amounts(var all) => $"[{string.Join(", ", all.Select(Spelt))}]",
        _ => value is FlowValue.Flag { IsSet: true } ? "true" : "false",
    };

    private static string Spelt(Quantity amount) => amount.Unit is null ? amount.ToString() : $"\"{amount}\"";
}
