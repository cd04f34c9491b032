package diag

// The run's calendar.
const (
	FewerDays        Code = "fewer_days"        // a series is taken on fewer days than it is quoted
	OtherWeek        Code = "other_week"        // a series trades on other weekdays than the calendar has
	CalendarEnds     Code = "calendar_ends"     // prices after the calendar's last day are not used
	MixedSteps       Code = "mixed_steps"       // a series' quotes change their spacing
	AgeingContract   Code = "ageing_contract"   // the approach ignores that a contract runs down over the horizon
	FilledDays       Code = "filled_days"       // a series only repeats its last price on some days of the week
	OtherDates       Code = "other_dates"       // quotes of other days count as those of the same week or month
	CoarseSettlement Code = "coarse_settlement" // an option expires far from the end of any step
	UnlikeModels     Code = "unlike_models"     // the model files of a comparison differ in their calendar or their date
)
