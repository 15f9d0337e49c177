using System.Buffers;
using System.Collections;
using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Skerry.Core;

/// <summary>The one JSON dialect of run folders: snake_case names, enums as the command line spells them, no NaN.</summary>
internal static class Json
{
    private static JsonSerializerOptions? options;

    /// <summary>For reading what <see cref="From"/> wrote.</summary>
    public static JsonSerializerOptions Options => options ??= new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    /// <summary>
    /// What the serializer would write under <see cref="Options"/>. It is not used, since it takes a tenth of a second to start.
    /// </summary>
    public static JsonNode From(object value)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes))
        {
            Write(writer, value);
        }

        return JsonNode.Parse(bytes.WrittenSpan)!;
    }

    /// <summary>Null stands for a number that is not finite.</summary>
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public static JsonArray Array(IEnumerable<double> values) => [.. values.Select(value => Number(value))];

    public static JsonArray Array(IEnumerable<int> values) => [.. values.Select(value => (JsonNode)value)];

    public static JsonArray Array(IEnumerable<string> values) => [.. values.Select(value => (JsonNode)value)];

    /// <summary>Writes a tree, or a record as <see cref="From"/> would.</summary>
    public static void Write(object value, Stream stream, bool indented = true)
    {
        var layout = new JsonWriterOptions { Indented = indented, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(stream, layout))
        {
            Write(writer, value);
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>An enum member as the command line and the JSON files spell it: BoxCox is "box-cox".</summary>
    public static string Word(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static void Write(Utf8JsonWriter writer, object? value)
    {
        switch (value)
        {
            case null:
                writer.WriteNullValue();
                break;
            case JsonNode node:
                node.WriteTo(writer);
                break;
            case bool flag:
                writer.WriteBooleanValue(flag);
                break;
            case int or long:
                writer.WriteNumberValue(Convert.ToInt64(value, null));
                break;
            case double number when double.IsFinite(number):
                writer.WriteNumberValue(number);
                break;
            case string or double or Enum:
                writer.WriteStringValue(value is Enum member ? Word(member) : Text.Invariant($"{value}"));
                break;
            case byte[] bytes:
                writer.WriteBase64StringValue(bytes);
                break;
            case IDictionary entries:
                writer.WriteStartObject();
                foreach (DictionaryEntry entry in entries)
                {
                    writer.WritePropertyName((string)entry.Key);
                    Write(writer, entry.Value);
                }

                writer.WriteEndObject();
                break;
            case IEnumerable items:
                writer.WriteStartArray();
                foreach (var item in items)
                {
                    Write(writer, item);
                }

                writer.WriteEndArray();
                break;
            case not null when value.GetType().BaseType is { } family && family.IsDefined(typeof(JsonPolymorphicAttribute)):
                JsonSerializer.Serialize(writer, value, family, Options);
                break;
            default:
                WriteProperties(writer, value);
                break;
        }
    }

    private static void WriteProperties(Utf8JsonWriter writer, object record)
    {
        writer.WriteStartObject();
        for (var type = record.GetType(); type is not null; type = type.BaseType)
        {
            const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
            foreach (var property in type.GetProperties(Declared))
            {
                if (property.GetMethod!.IsPublic
                    ? !property.IsDefined(typeof(JsonIgnoreAttribute))
                    : property.IsDefined(typeof(JsonIncludeAttribute)))
                {
                    writer.WritePropertyName(JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name));
                    var value = property.GetValue(record);
                    if (value is double[][] rows && property.GetCustomAttribute<JsonConverterAttribute>()?.ConverterType is { } converter)
                    {
                        ((JsonConverter<double[][]>)Activator.CreateInstance(converter)!).Write(writer, rows, options!);
                    }
                    else
                    {
                        Write(writer, value);
                    }
                }
            }
        }

        writer.WriteEndObject();
    }
}
