using CsCheck;
using Terrane.Earth;

namespace Terrane.Tests.Earth;

public class QuantityTests
{
    [Theory]
    [InlineData("500m", 500)]
    [InlineData(" 4 KM ", 4000)]
    [InlineData("1e3ft", 304.8)]
    [InlineData("-.5", -500)]
    public void LengthsConvertToMetres(string text, double metres) =>
        Assert.Equal(metres, Quantity.Parse(text, Dimension.Length).ToSi(Unit.Kilometre), 1e-9);

    [Theory]
    [InlineData("1,5")]
    [InlineData("40ms")]
    [InlineData("NaN")]
    [InlineData("1e999")]
    [InlineData("")]
    public void AnythingElseIsRefused(string text) => Assert.Throws<InputException>(() => Quantity.Parse(text, Dimension.Length));

    [Fact]
    public void TextRoundTrips() => Gen.Double[-1e12, 1e12].Holds(number =>
    {
        var quantity = new Quantity(number, Unit.KilometrePerSecond);
        Assert.Equal(quantity, Quantity.Parse(quantity.ToString(), Dimension.Velocity));
    });
}
