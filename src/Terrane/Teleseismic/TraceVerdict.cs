namespace Terrane.Teleseismic;

/// <summary>A person's word on one trace, which the stacking does not question.</summary>
/// <param name="IsDropped">Whether it stays out of the stack. If not, it stays in, however it correlates.</param>
/// <param name="IsReversed">Whether it was recorded upside down.</param>
internal sealed record TraceVerdict(bool IsDropped, bool IsReversed);
