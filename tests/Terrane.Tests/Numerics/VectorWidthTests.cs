using System.Numerics;
using Terrane.Numerics;

namespace Terrane.Tests.Numerics;

[Trait("Category", "Kernel")]
public sealed class VectorWidthTests
{
    /// <summary>
    /// The runtime ignores a switch whose name it does not know, and the narrow kernels would then go untested.
    /// </summary>
    [Fact]
    public void VectorsAreNoWiderThanThisRunAllows()
    {
        int allowed = int.Parse(Environment.GetEnvironmentVariable("TERRANE_TEST_VECTOR_BITS") ?? "512");
        Assert.InRange(Simd.WidestBits, 128, allowed);
        Assert.InRange(8 * Vector<byte>.Count, 128, allowed);
    }
}
