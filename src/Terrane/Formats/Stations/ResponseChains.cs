using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Joins the stated stages of one file's channels into responses, and checks each against its sensitivity.</summary>
internal sealed class ResponseChains(Oddities oddities)
{
    /// <summary>The stages may differ from the stated sensitivity by this much, as in evalresp.</summary>
    private const double Tolerance = 0.05;

    private readonly List<string> contradictions = [];

    /// <summary>The response; null if there is none that can be divided out.</summary>
    /// <param name="channel">Its codes and its sample rate.</param>
    /// <param name="stages">From the sensor to the last filter.</param>
    /// <param name="overall">The sensitivity of the whole, as a gain at a frequency.</param>
    public InstrumentResponse? Of(ChannelEpoch channel, IReadOnlyList<StatedStage> stages, StatedStage overall)
    {
        if (overall.IsPolynomial || stages.Any(stage => stage.IsPolynomial))
        {
            oddities.Note($"{channel.Id} has a polynomial response, which cannot be divided out.");
            return null;
        }

        // A sensor that is a bare gain names no unit, and the volts of the next stage are not what it senses.
        string unit = stages.Take(1).Append(overall).Concat(stages.Skip(1))
            .Select(stage => stage.InputUnit).FirstOrDefault(name => !string.IsNullOrEmpty(name)) ?? "";
        if (stages.Count == 0)
            return overall.Gain is { } flat ? new(unit, [new GainStage(flat)]) { IsSensitivityOnly = true } : null;

        double[] rates = InputRates(stages, channel.SampleRate);
        if (stages.Where((stage, k) => stage.IsDigital && rates[k] == 0).Any())
        {
            oddities.Warn($"{channel.Id} has a digital filter but no sample rate, so its response is not known.");
            return null;
        }

        var chain = new InstrumentResponse(
            unit, [.. stages.SelectMany((stage, k) => stage.Links(rates[k] > 0 ? 1 / rates[k] : 0))]);
        if (overall is not { Gain: { } stated and not 0, GainFrequency: { } frequency })
            return chain;

        double ratio = Math.Abs(stated) / chain.At(frequency).Magnitude;
        if (stages[0].Gain is null && double.IsFinite(ratio))
            return chain with { Stages = [.. chain.Stages, new GainStage(Math.CopySign(ratio, stated))] };
        if (double.IsFinite(ratio) && Math.Abs(ratio - 1) > Tolerance)
            contradictions.Add(FormattableString.Invariant($"{channel.Id} ({ratio:G3} times)"));
        return chain;
    }

    /// <summary>Warns once of all the channels whose metadata contradict themselves.</summary>
    public void Conclude()
    {
        if (contradictions.Count == 0)
            return;
        string channels = Listing.Few(contradictions.Distinct());
        oddities.Warn(
            $"The stated sensitivity is not that of the stages for {channels}. The stages are used, so check the amplitudes.");
    }

    /// <summary>
    /// The rate in Hz that enters each stage; zero if nothing says. A stage that states none runs at the rate that leaves the
    /// stage before it or, failing that, at the rate that enters the next or leaves the channel.
    /// </summary>
    private static double[] InputRates(IReadOnlyList<StatedStage> stages, double? channelRate)
    {
        double[] rates = [.. stages.Select(stage => Math.Max(stage.InputRate ?? 0, 0))];
        for (int k = 1; k < rates.Length; k++)
            rates[k] = rates[k] > 0 ? rates[k] : rates[k - 1] / Math.Max(stages[k - 1].Decimation, 1);
        double leaving = Math.Max(channelRate ?? 0, 0);
        for (int k = rates.Length - 1; k >= 0; k--)
            leaving = rates[k] = rates[k] > 0 ? rates[k] : leaving * Math.Max(stages[k].Decimation, 1);
        return rates;
    }
}
