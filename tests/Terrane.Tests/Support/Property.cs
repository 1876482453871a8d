using CsCheck;

namespace Terrane.Tests.Support;

/// <summary>Property tests whose every case is the same on every run.</summary>
internal static class Property
{
    /// <summary>Checks cases drawn from one fixed stream. CsCheck's own seed fixes only the first case.</summary>
    public static void Holds<T>(this Gen<T> generator, Action<T> check, int cases = 100)
    {
        var random = new PCG(stream: 1, seed: 1);
        for (int index = 0; index < cases; index++)
        {
            var value = generator.Generate(random, null, out _);
            try
            {
                check(value);
            }
            catch (Exception error) when (error is not Xunit.Sdk.SkipException)
            {
                throw new Xunit.Sdk.XunitException($"Case {index} failed: {Check.Print(value)}", error);
            }
        }
    }
}
