using System.Globalization;
using System.Xml;

namespace MrLbm.Output;

internal static class XmlElements
{
    /// <summary>Starts an element, with its attributes.</summary>
    public static void Open(
        this XmlWriter xml, string element, params ReadOnlySpan<(string Name, object Value)> attributes)
    {
        xml.WriteStartElement(element);
        foreach (var (name, value) in attributes)
            xml.WriteAttributeString(name, Convert.ToString(value, CultureInfo.InvariantCulture));
    }
}
