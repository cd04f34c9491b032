package charset

import (
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// A language is one that an encoding is used for, or a group of them.
type language struct {
	charset
	flag  string  // the encoding's name in an option
	prior float64 // the cost of the choice itself
	cost  func(c charset, word string) float64
}

var (
	western     = alphabet(3, "éèàçêäöüßáíóúñãåæø", "âîôûëïìòùõœºª")
	windows1252 = charset{"Windows-1252", charmap.Windows1252}
)

var languages = []language{
	{windows1252, "windows-1252", 0, western},
	{windows1252, "windows-1252", 2.4, alphabet(3, "áéíóúýþæöð", "")}, // Icelandic
	{charset{"Windows-1250", charmap.Windows1250}, "windows-1250", 2.5, alphabet(3.2, "áéíóúýčěřšžůąćęłńśżőűöüăşţ", "ďňťźľôäâîđ")},
	{charset{"Windows-1251", charmap.Windows1251}, "windows-1251", 2, alphabet(2.8, "оеаинтсрвлкмдпузбгяыц", "ьчйхжшюэфщёъіїє")},
	{charset{"Windows-1254", charmap.Windows1254}, "windows-1254", 1.5, alphabet(2.7, "ışğçöü", "âîû")},
	{charset{"Mac Roman", charmap.Macintosh}, "mac-roman", 4, western},
	{charset{"code page 850", charmap.CodePage850}, "cp850", 4.5, western},
	{charset{"GBK", simplifiedchinese.GB18030}, "gbk", 2, script(punctuation+simplified, span{0xA1A1, 0xA1FE}, span{0xA3A1, 0xA3FE}, span{0xB0A1, 0xD7F9})},
	{charset{"Big5", traditionalchinese.Big5}, "big5", 3, script(punctuation+traditional, span{0xA140, 0xA343}, span{0xA440, 0xC67E})},
	{charset{"Shift-JIS", japanese.ShiftJIS}, "shift-jis", 2, script(punctuation+kana+kanji, span{0x8140, 0x8396}, span{0x889F, 0x9872})},
	{charset{"EUC-JP", japanese.EUCJP}, "euc-jp", 6, script(punctuation+kana+kanji, span{0xA1A1, 0xA5F6}, span{0xB0A1, 0xCFD3})},
	{charset{"CP949", korean.EUCKR}, "cp949", 2, script(punctuation+hangul, span{0xA1A1, 0xA1FE}, span{0xA3A1, 0xA3FE}, span{0xB0A1, 0xC8FE})},
}

// The characters that are frequent in the headings of financial tables, and in the names of companies and funds.
const (
	punctuation = "（）：，、。％　・"

	simplified = "日期时间年月收盘开最高低价格成交量额金涨跌幅换手率振前昨今复权股票代码名称证券简单位净值累计市总流通数持仓余可用本盈亏账户资产币种类型现" +
		"中国人民银行工商农业建设招平安保险华夏南方东北西上海深圳京广州江苏浙山川重庆天津湖河云贵茅台五粮液电力气子科技术信息网络软件医药生物化学能源石油" +
		"煤炭钢铁有色属矿汽车航空运输港口地房团控份限公司发展投基指沪创板债货黄新材料机械制造装备食品饮酒家美的万宁德比亚迪兴浦光大泰康恒瑞长城联合实" +
		"环境传媒文教育旅游服务智精密半导体芯片通达利和永正宏远宝龙丰盛嘉博易富汇添增强混主题优选价一二三十百元甲乙丙丁测试来自据线结算均量比例重组"

	traditional = "日期時間年月收盤開最高低價格成交量額金漲跌幅差筆週轉率前昨今還原股票代碼號名稱證券簡單位淨值累計市總流通數持倉餘可用本損益帳戶資產幣別類型現" +
		"中國人民銀行工商農業建設台臺灣積電鴻海聯發科華南北東西上新光富邦泰兆豐玉山元大第一合庫永信統塑化亞鋼鐵長榮陽明航運空廣達仁寶緯創碩和友群" +
		"力氣子技術訊網路軟體醫藥生物學能源石油汽車港地房團控份有限公司展投基指加權債貨黃材料機械製造食品家美的萬德興康恆瑞城實環傳文精密半導晶片" +
		"利正宏遠龍盛嘉易匯增強主優選二三十百千甲乙丙丁測試來自據線結算均比例重組張庫存買賣香滬深息"

	kana = "のはをにがとでしたいるてなりおよびまらかすみずほそうアイウエオカキクケコサシスセソタチツテトナニネノハヒフヘホマミムメモヤユヨラリルレロワン" +
		"ガギグゲゴザジズゼダデドバビブベボパピプペポァィェォッャュョー"

	kanji = "日付年月時間始値高安終出来売買代金調整後前比騰落率株価式銘柄名称証券基準額純資産総分配再投口数量保有評損益取得単現在預座特定一般円百万千億" +
		"本経平均東京大阪中国米全世界先進新興三菱井住友野村和銀行自動車電気機器工業化学製薬品商事物不建設鉄道空運輸海通信情報重力石油食会社指債" +
		"託利回為替市場種別合計甲乙丙丁任天堂立士川田山産券料当落"

	hangul = "일자날짜년월시간종가고저거래량대금비등락률수정전현재목명코드단축장구분총액상주식보유잔평손익매입계좌통화원기준순산지수율" +
		"삼성하이닉스엘에케차아네버카오셀트리온포홀딩신한국민우은행증권생명험학솔루션너바로직제약건설중공업물철강력텔레콤롯데화두모조선해양항디플" +
		"레인터넷테크미반도체펀투채호나다라마사갑을병피소프앤제일동서남북부영진경연합글벌배당"
)
