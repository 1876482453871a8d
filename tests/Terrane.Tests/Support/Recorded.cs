namespace Terrane.Tests.Support;

/// <summary>Files of the checkout that tests make from the product, and otherwise hold the product to.</summary>
internal static class Recorded
{
    public const string Category = "Recorded";

    public const string Command = $"TERRANE_RECORD=1 dotnet test --filter-trait Category={Category}";

    /// <summary>Whether the tests of this category are to bring their files up to date.</summary>
    public static bool IsWanted => Environment.GetEnvironmentVariable("TERRANE_RECORD") == "1";
}
