using System.Runtime.InteropServices;

namespace Terrane.Traveltimes;

/// <summary>
/// The nodes where a solution begins, with a value for each lane in a <see cref="TimeField"/>'s units. Round a point
/// source the values are final; on a boundary they are upper bounds. Lanes without one hold <see cref="TimeField.Unknown"/>.
/// </summary>
internal sealed class SeedList(int lanes)
{
    private readonly Dictionary<int, int> slots = [];
    private readonly List<float> values = [];

    public IEnumerable<int> Nodes => slots.Keys;

    /// <summary>Every lane's value at one of <see cref="Nodes"/>.</summary>
    public ReadOnlySpan<float> At(int node) => CollectionsMarshal.AsSpan(values).Slice(slots[node], lanes);

    public void Add(int node, int lane, double value)
    {
        if (!slots.TryGetValue(node, out int slot))
        {
            slots[node] = slot = values.Count;
            CollectionsMarshal.SetCount(values, slot + lanes);
            CollectionsMarshal.AsSpan(values)[slot..].Fill(TimeField.Unknown);
        }

        values[slot + lane] = Math.Min(values[slot + lane], (float)value);
    }
}
