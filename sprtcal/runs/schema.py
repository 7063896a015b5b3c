"""The run file's schema. The reader, the templates and the manual's tables all come from it.

A field's heading and meaning are worded in the catalogue's topics `columns` and `column_meanings`.
"""

from dataclasses import dataclass, replace

from sprtcal._cached import cached_property
from sprtcal.runs.values import kinds
from sprtcal.runs.values.kinds import Kind, Quantity, WordKind
from sprtcal.sheets.names import Names
from sprtcal.text import Language, Message, message


@dataclass(frozen=True, eq=False)
class Field:
    """A column or a label. `name` is that of the record's field; `topic` words it if not that."""

    name: str
    kind: Kind
    aliases: str = ""  # separated by "|"
    topic: str = ""
    prt_only: bool = False  # in an SPRT's run, a lab may mean something else by its name

    @property
    def label(self) -> Message:
        """The heading, without a unit."""
        return message(f"columns.{self.topic or self.name}")

    @property
    def meaning(self) -> Message:
        """What to type."""
        return message(f"column_meanings.{self.topic or self.name}")

    @property
    def unit(self) -> str:
        """The unit that a template's heading gives."""
        return getattr(self.kind, "usual", "")

    def heading(self, language: Language = "en") -> str:
        """Return the heading with its usual unit."""
        return self.label.text(language) + (f" ({self.unit})" if self.unit else "")

    @property
    def is_numeric(self) -> bool:
        """Whether the field holds a number, so that what follows its name must be a unit."""
        return hasattr(self.kind, "usual")

    @property
    def names(self) -> list[str]:
        """Every name that the field goes by."""
        return _all_names(self.label, self.aliases)


@dataclass(frozen=True, eq=False)
class Block:
    """A block. Its table must have a column for one field of each group in `needs`."""

    name: str
    aliases: str
    fields: tuple[Field, ...]
    needs: tuple[tuple[str, ...], ...] = ()

    @property
    def label(self) -> Message:
        """The name of the block's sheet."""
        return message(f"columns.block_{self.name}")

    @property
    def meaning(self) -> Message:
        """What the block holds."""
        return message(f"column_meanings.block_{self.name}")

    @property
    def names(self) -> list[str]:
        """Every name that the block goes by."""
        return _all_names(self.label, self.aliases)

    @cached_property
    def by_heading(self) -> Names[Field]:
        """The fields, by any of their names."""
        return Names((name, field) for field in self.fields for name in field.names)

    def field(self, name: str) -> Field:
        """Return the field that fills the record's field `name`."""
        return next(field for field in self.fields if field.name == name)


def _all_names(label: Message, aliases: str) -> list[str]:
    return list(dict.fromkeys(filter(None, [label.text(), label.text("zh"), *aliases.split("|")])))


_TEXT, _NAME, _DATE = kinds.Text(), kinds.Name(), kinds.Date()
_OHMS = Quantity("ohm", 1e-5, 5e3, "Ω")
_AIR = Quantity("K", 233.15, 323.15, "°C", bare=("°C", "K"))
CURRENT = Quantity("mA", 0.01, 100, "mA")  # less is a number of amperes
COVERAGE = Quantity("", 1, 20)
COEFFICIENTS = ("a", "b", "c", "d", "c1", "c2", "c3", "c4", "c5")
VALUES = ("resistance_ohm", "ratio", "w")  # in the order of preference


def _size(high_m: float) -> Quantity:
    return Quantity("m", 1e-5, high_m, "mm", warn_if_bare=True)


_SERIAL_NAMES = (
    "Thermometer|Serial|Serial number|Serial no|S/N|SPRT|Sensor|Probe|Thermometer serial"
    "|Thermometer serial number|Thermometer ID|Sensor ID|温度计|温度计编号|出厂编号|序列号"
)
_SERIAL = Field("serial", kinds.Serial(), _SERIAL_NAMES)
_R_TPW_NAMES = "Rtp|R(WTP)|R(273.16 K)|R(0.01 °C)|R0.01|水三相点电阻"
_POINT_NAMES = "Fixed point|FP|Calibration point|Cal point|温度点|检定点|校准点|测量点"
_POINT = Field("point", kinds.PointKind(), _POINT_NAMES)
_DEPTH = Field(
    "depth_m",
    Quantity("m", 0, 1, "cm", bare=()),
    "Immersion|Immersion depth|深度|插入深度|浸入深度",
)
_OFFSET = Field(
    "cell_offset_k", Quantity("K", -0.05, 0.05, "mK", difference=True), "Offset|容器偏差"
)
_RESISTOR = Field(
    "standard_resistor",
    kinds.Resistor("ohm", 1e-3, 1e4, "Ω"),
    "Rs|Rstd|Resistor|Std resistor|Reference resistor|标准电阻值|标准电阻器",
)
_CERTIFICATE = Field("certificate_number", _TEXT, "Certificate|Certificate no|Cert no|证书号")
_VALID_UNTIL = Field("valid_until", _DATE, "Valid to|Due|Due date|Expiry|Expires|有效期")
_VALID_FROM = Field("valid_from", _DATE, "Valid since|Effective from|生效日|有效期起")
_RANGE = Field("range", kinds.AsStated(), "Measuring range|Measurement range|范围|量程")
_RESISTOR_TEMPERATURE = Field(
    "resistor_temperature_k",
    Quantity("K", 278.15, 318.15, "°C", bare=("°C", "K")),
    "Standard resistor temperature|Rs temperature|电阻温度",
)
_K = Field("k", COVERAGE, "Coverage factor|Coverage factor k|包含因子")
_NOTE = Field("note", _TEXT, "Notes|Comment|Comments|Remark|Remarks|说明")

_FORMS = WordKind(
    {
        "CVD": "CVD|CVD|Callendar-Van Dusen|Callendar",
        "ITS-90": "ITS-90|ITS-90|deviation function|偏差函数",
        "none": "none|无|no curve|不拟合",
    }
)
_CLASSES = WordKind({c: f"{c}|{c}|class {c}|{c} 级" for c in ("AA", "A", "B", "C")})
_ELEMENTS = WordKind(
    {
        "wire-wound": "wire-wound|绕线式|wire|wound|绕线|线绕",
        "film": "film|膜式|thin film|薄膜|薄膜式",
    }
)
_TOLERANCE = kinds.PlusOrMinus("K", 1e-4, 20, "°C", difference=True, warn_if_bare=True)
_OF_A_PRT = (
    Field("curve_form", _FORMS, "Equation|曲线|方程", prt_only=True),
    Field("tolerance_class", _CLASSES, "Tolerance class|Accuracy class|等级", prt_only=True),
    Field("element", _ELEMENTS, "Element type|元件|元件类型", prt_only=True),
    Field("nominal_ohm", kinds.Nominal("ohm", 1, 5e3, "Ω"), "Nominal R0|标称值", prt_only=True),
    Field("tolerance_k", _TOLERANCE, "MPE|最大允许误差|允许偏差", prt_only=True),
)

THERMOMETERS = Block(
    "thermometers",
    "温度计信息|被检温度计",
    (
        _SERIAL,
        Field(
            "role",
            WordKind(
                {
                    "test": "test|被检|under test|DUT|UUT|被校|被测",
                    "reference": "reference|标准|ref|standard|参考|标准器",
                    "check": "check|核查|control|check standard|核查标准",
                }
            ),
            "角色",
        ),
        Field("manufacturer", _TEXT, "Maker|Make|制造厂|制造商|生产厂家"),
        Field("model", _TEXT, "Type|型号/规格|规格型号"),
        Field("customer", _TEXT, "Client|Applicant|Customer name|委托单位|客户"),
        Field("customer_address", _TEXT, "Address|Client address|委托单位地址|地址"),
        Field("order_number", _TEXT, "Order|Order no|Job number|订单号"),
        Field("date_received", _DATE, "Received|送检日期"),
        Field("condition", _TEXT, "Condition as received|状态"),
        Field("instrument", _TEXT, "Instrument name|Name of instrument|器具名称|仪器名称|样品名称"),
        Field(
            "annealing_temperature_k",
            Quantity("K", 323.15, 1373.15, "°C"),
            "Anneal temperature|Annealing temp|Anneal temp|Annealed at",
        ),
        Field(
            "annealing_time_s",
            Quantity("s", 60, 3.6e6, "h"),
            "Anneal time|Annealing duration|Anneal duration|Annealed for|退火时长",
        ),
        Field(
            "document",
            WordKind(
                {
                    "verification": "verification|检定|检定证书",
                    "calibration": "calibration|校准|校准证书",
                }
            ),
            "Document type",
        ),
        Field(
            "decision_rule",
            WordKind(
                {
                    "none": "none|不判定|无|no conformity|report only",
                    "simple": "simple|简单接受|simple acceptance|简单",
                    "guarded": "guarded|保护带|guard band|guarded acceptance",
                    "four-state": "four-state|四状态|4-state|four states|四态",
                }
            ),
            "决策规则",
        ),
        Field("interval_months", kinds.Months(), "Calibration interval|周期|复校间隔"),
        Field("subranges", kinds.Subranges(), "Certified subranges"),
        Field(
            "basis",
            WordKind(
                {
                    "at-current": "at-current|测量电流|工作电流",
                    "zero-power": "zero-power|零功率|zero current|0 mA|零电流",
                }
            ),
        ),
        Field(
            "verification",
            WordKind(
                {
                    "initial": "initial|首次检定|first|new|首次",
                    "subsequent": "subsequent|后续检定|periodic|后续|周期检定",
                }
            ),
            "Verification type|检定类型",
        ),
        Field(
            "appearance",
            WordKind(
                {
                    True: "pass|合格|passed|ok|good|yes|true|✓|√|符合",
                    False: "fail|不合格|failed|no|false|✗|×|不符合",
                }
            ),
            "外观检查",
        ),
        Field(
            "insulation_ohm",
            kinds.Bounded("ohm", 100, 1e15, "MΩ", warn_if_bare=True),
            "Insulation resistance|绝缘",
        ),
        Field("diameter_m", _size(0.05), "Outer diameter|直径"),
        Field("length_m", _size(2)),
        Field("wall_m", _size(0.005), "Wall thickness"),
        _CERTIFICATE,
        Field("r_tpw_ohm", _OHMS, _R_TPW_NAMES),
        Field("r0_ohm", _OHMS, "R(0 °C)|R₀|Rzero"),
        *_OF_A_PRT,
        Field("subrange", kinds.Subranges()),
        *(Field(name, Quantity("", -0.1, 0.1)) for name in COEFFICIENTS),
        Field("uncertainty_k", Quantity("K", 0, 1, "mK", difference=True), "U", "reference_u"),
        _K,
        _RANGE,
        _VALID_FROM,
        _VALID_UNTIL,
        _NOTE,
    ),
    needs=(("serial",),),
)

DETAILS = (
    Field("procedure", _TEXT, "Regulation|检定依据|校准依据|规程"),
    Field("date", _DATE, "Calibration date|Date of calibration|End date|检定日期|校准日期"),
    Field("start_date", _DATE, "Started"),
    Field("record_number", _TEXT, "Record|Record no|记录编号"),
    Field("operator", _TEXT, "Technician|Calibrated by|Verified by|Measured by|校准员|操作员"),
    Field("checker", _TEXT, "Checked by|Reviewer|核验"),
    Field("approver", _TEXT, "Approved by|批准"),
    Field("place", _TEXT, "Location|检定地点|校准地点"),
    Field("ambient_temperature_k", _AIR, "Room temperature|Ambient temp|Room temp|室温"),
    Field(
        "ambient_pressure_pa",
        Quantity("Pa", 40e3, 120e3, "kPa", bare=("kPa", "hPa", "Pa")),
        "Atmospheric pressure|Air pressure|Barometric pressure|大气压|大气压力|环境压力",
    ),
    Field(
        "relative_humidity",
        Quantity("", 0.011, 1, "%", bare=("%", "")),
        "Humidity|RH|%RH|Ambient humidity|湿度|环境湿度",
    ),
    Field("wet_bulb_k", _AIR, "Wet bulb temperature|湿球"),
    Field("dew_point_k", _AIR, "Dew point temperature|露点"),
    Field("bridge", _NAME, "电桥"),
    _RESISTOR,
    _RESISTOR_TEMPERATURE,
    Field("remarks", _TEXT, _NOTE.aliases + "|Note"),
)
RUN = Block("run", "Run details|运行信息", (*DETAILS, *THERMOMETERS.fields[:-1]))

READINGS = Block(
    "readings",
    "Measurements|读数|测量记录|原始数据",
    (
        Field("serial", kinds.Serial(), _SERIAL_NAMES, "thermometer"),
        _POINT,
        Field("current_ma", CURRENT, "I|Measuring current|Excitation|测量电流|工作电流"),
        Field(
            "resistance_ohm", _OHMS, "R|Res|Rt|Rx|R(T)|R(T90)|Measured resistance|Ohms|电阻值|阻值"
        ),
        Field("ratio", Quantity("", 1e-6, 1e3), "Bridge ratio|Rx/Rs|Rt/Rs|R/Rs|比率|电桥比值"),
        Field(
            "w",
            Quantity("", 1e-4, 5),
            "W(T)|W(T90)|W90|Resistance ratio|R/Rtp|R/Rtpw|Rt/Rtp|W=R/Rtp",
        ),
        Field("r_tpw_ohm", _OHMS, _R_TPW_NAMES, "reading_r_tpw"),
        _RESISTOR,
        _RESISTOR_TEMPERATURE,
        Field("cell", _NAME, "Cell name|Cell ID|容器"),
        _DEPTH,
        Field(
            "temperature_k",
            Quantity("K", 13, 1236, "K", bare=()),
            "T|Temp|T90|Measured temperature|Reference temperature|Tref|实测温度|标准温度",
        ),
        Field(
            "pressure_pa",
            Quantity("Pa", 0, 500e3, "kPa", bare=()),
            "P|Gas pressure|Cell pressure|Vapour pressure|Vapor pressure|气压|蒸气压",
        ),
        _OFFSET,
        Field("stage", _TEXT),
        Field("std_dev", kinds.Spread(), "SD|Stdev|Std|Standard deviation|标准差"),
        Field("n", kinds.Count("", 1, 1e9), "Count|Samples|Number of readings|次数"),
        Field("uncertainty_k", kinds.Spread(), "U|Unc|Standard uncertainty", "reading_u"),
        _K,
        Field("date", _DATE, topic="reading_date"),
        Field("time", kinds.Time(), "Timestamp|Date time|Date and time|测量时间"),
        Field("from_time", kinds.Time(), "From time|Window from|Window start|起始|从"),
        Field("to_time", kinds.Time(), "To time|Window to|Window end|终止时间|截止时间|至"),
        _NOTE,
        Field("exclude", kinds.Reason(), "Excluded|Reject|Omit|排除"),
        Field("log", _TEXT, "Log file"),
    ),
    needs=(VALUES, ("point", "temperature_k")),
)

STANDARDS = Block(
    "standards",
    "计量标准|标准装置",
    (
        Field("name", _NAME, "Standard|标准器名称"),
        Field(
            "kind",
            WordKind(
                {
                    "cell": "cell|固定点容器|fixed-point cell|容器|固定点",
                    "resistor": "resistor|标准电阻|standard resistor|电阻",
                    "bridge": "bridge|测温电桥|电桥",
                },
                others_allowed=True,
            ),
            "Type|类型",
        ),
        Field("point", kinds.PointKind(), _POINT_NAMES, "cell_point"),
        _DEPTH,
        _OFFSET,
        Field("value_ohm", Quantity("ohm", 1e-3, 1e4, "Ω"), "Resistance|电阻值"),
        Field("certificate_number", _TEXT, _CERTIFICATE.aliases, "standard_certificate"),
        Field("uncertainty", kinds.AsStated(), "U|Expanded uncertainty|扩展不确定度", "standard_u"),
        _K,
        _RANGE,
        Field("alpha_per_k", kinds.TemperatureCoefficient("ppm/K", 50), "α|一次温度系数"),
        Field("beta_per_k2", kinds.TemperatureCoefficient("ppm/K²", 5), "β|二次温度系数"),
        Field("reference_temperature_k", _RESISTOR_TEMPERATURE.kind, "Tref|t0"),
        _VALID_FROM,
        _VALID_UNTIL,
        _NOTE,
    ),
    needs=(("name",),),
)

PREVIOUS = Block(
    "previous",
    "Previous results|Previous values|上次检定|上次检定结果|历史数据",
    (
        _SERIAL,
        Field("point", kinds.PointKind(), _POINT_NAMES, "previous_point"),
        Field("value", Quantity("ohm", 1e-5, 5e3, bare=("Ω",)), "W|R or W|值", "previous_value"),
        Field("date", _DATE, "检定日期|校准日期", "previous_date"),
        Field("certificate_number", _TEXT, _CERTIFICATE.aliases, "previous_certificate"),
        THERMOMETERS.field("manufacturer"),
        replace(THERMOMETERS.field("basis"), topic="previous_basis"),
        Field(
            "uncertainty_k",
            Quantity("K", 0, 1, "mK", difference=True),
            "U|Expanded uncertainty|扩展不确定度",
            "previous_u",
        ),
        _K,
        _NOTE,
    ),
    needs=(("point",), ("value",)),
)

UNCERTAINTY = Block(
    "uncertainty",
    "Uncertainties|Uncertainty budget|Budget|不确定度评定|不确定度分量",
    (
        Field("point", kinds.PointOrAll(), _POINT_NAMES, "budget_point"),
        Field("name", _TEXT, "Source|Name|来源|不确定度来源", "component"),
        Field("value", kinds.Spread("mK"), "值", "budget_value"),
        Field(
            "distribution",
            WordKind(
                {
                    "normal": "normal|正态|Gaussian|正态分布",
                    "rectangular": "rectangular|均匀|uniform|rect|矩形|均匀分布|矩形分布",
                    "triangular": "triangular|三角|triangle|三角分布",
                }
            ),
            "Dist|分布类型",
        ),
        _K,
        Field("degrees_of_freedom", kinds.Freedom("", 1, 1e300), "Degrees of freedom|df|ν"),
        Field(
            "shared",
            WordKind(
                {
                    True: "yes|是|y|true|1|x|✓|√",
                    False: "no|否|n|false|0",
                    "random": "random|随机",
                }
            ),
            "Correlated|共用|相关",
        ),
        Field(
            "applies_to",
            WordKind(
                {
                    "cells": "cells|固定点法|cell|fixed points|固定点容器|容器",
                    "comparison": "comparison|比较法|comparisons|bath|baths|比较",
                },
                others_allowed=True,
            ),
            "Applies|Used with|适用于",
        ),
        _VALID_FROM,
        _NOTE,
    ),
    needs=(("point",), ("name",), ("value",)),
)

BLOCKS = (RUN, READINGS, THERMOMETERS, STANDARDS, PREVIOUS, UNCERTAINTY)
